"""Yesterday's prices under today's date, seen in a fund's holdings or in the file that they came from."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from tuoguan.core.doubts.codes import DoubtCode, doubt
from tuoguan.core.doubts.day import CheckedDay
from tuoguan.core.instruments import DEBT_SECURITIES
from tuoguan.core.journal import Flag
from tuoguan.core.sessions import trading_calendar
from tuoguan.core.state import Position

SAME_IN_ONE_MARKET = 5


class FilePart(NamedTuple):
    """One file's prices of a day in one market, either of bonds or of all else."""

    file: int
    compared: int  # those that have an earlier price
    same: Sequence[str]  # the `source` of each that is exactly the earlier one


def repeated_in(parts: Iterable[FilePart]) -> dict[str, int]:
    """By its source, each price of a file or a part that repeats the day before, with the number that do."""
    by_file: dict[int, list[FilePart]] = defaultdict(list)
    for part in parts:
        by_file[part.file].append(part)
    repeated: dict[str, int] = {}
    for file, own in by_file.items():
        whole = FilePart(file, sum(part.compared for part in own), [each for part in own for each in part.same])
        for _, compared, same in (*own, whole):
            if _are_all_the_same(len(same), compared, SAME_IN_ONE_MARKET):
                repeated |= dict.fromkeys(same, len(same))
    return repeated


def same_prices(day: CheckedDay) -> list[Flag]:
    """Of the whole fund, or of one market. A fund that holds too little to show it is told by the file."""
    return list(_among_the_holdings(day)) or list(_from_an_old_file(day))


def _are_all_the_same(same: int, compared: int, least: int) -> bool:
    """One in ten may differ, as when a price of the old file has been put right by hand."""
    return compared >= least and compared - same <= compared // 10


def _among_the_holdings(day: CheckedDay) -> Iterator[Flag]:
    halts, least = day.market.halts, day.tolerances.same_prices_from
    same = [
        now.instrument
        for before, now in day.repriced
        if now.price == before.price and now.instrument not in halts and not _has_accrued(day, before, now)
    ]
    if len(same) < least - least // 10:
        return
    compared = [now.instrument for _, now in day.repriced if now.instrument not in halts]
    if _are_all_the_same(len(same), len(compared), least):
        yield _same_prices("", len(same))
        return
    same_in = Counter(map(_market_of, same))
    for market, count in Counter(map(_market_of, compared)).items():
        if _are_all_the_same(same_in[market], count, max(least, SAME_IN_ONE_MARKET)):
            yield _same_prices(market, same_in[market])


def _market_of(code: str) -> str:
    return code.rpartition(".")[2]


def _has_accrued(day: CheckedDay, before: Position, position: Position) -> bool:
    """A bond's clean price may stand still; new accrued interest shows that the row is new."""
    quote = day.market.quotes.get(position.instrument)
    is_given = quote is not None and quote.accrued is not None
    return is_given and position.interest * before.quantity != before.interest * position.quantity


def _same_prices(market: str, count: int) -> Flag:
    return doubt(
        DoubtCode.SAME_PRICES,
        market,
        f"{count} prices{market and f' of {market}'} are exactly those of the day before",
        f"{market}{market and ' 市场'}有 {count} 个价格与上一日完全相同",
    )


def _from_an_old_file(day: CheckedDay) -> Iterator[Flag]:
    repeated, least = day.lookback.repeated_prices, day.tolerances.same_prices_from
    held = [
        each
        for each in (day.quoted if repeated else ())
        if repeated.get(each.price_source, 0) >= least and _should_have_moved(day, each)
    ]
    if held:
        first = min(held)
        named, count = first.instrument + ("…" if len(held) > 1 else ""), repeated[first.price_source]
        yield doubt(
            DoubtCode.SAME_PRICES,
            "",
            f"{named} is priced from a file in which {count:,} prices are exactly those of the day before",
            f"{named} 的价格所在文件中，有 {count:,} 个价格与上一日完全相同",
            source=first.price_source,
        )


def _should_have_moved(day: CheckedDay, position: Position) -> bool:
    """Vendors repeat a market's last prices on its holidays, and bonds' clean prices often stand still."""
    priced, instrument = position.price_date, day.market.instruments[position.instrument]
    if priced is None or priced <= day.previous.date:
        return False
    quote = day.market.quotes.get(position.instrument)
    if instrument.kind in DEBT_SECURITIES and quote and quote.source == position.price_source and quote.accrued is None:
        return False
    calendar = trading_calendar(day.market, day.terms, instrument)
    return priced < calendar.first or calendar.is_open(priced)
