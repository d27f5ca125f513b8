"""One event with two records: sent twice, or booked by two routes."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from operator import attrgetter
from typing import TypeVar

from tuoguan.core.booking.fees import OWED
from tuoguan.core.booking.payments import INTO_THE_BANK
from tuoguan.core.doubts.codes import DoubtCode, doubt
from tuoguan.core.doubts.day import CheckedDay, Origin
from tuoguan.core.ex_prices import MOVING_THE_PRICE
from tuoguan.core.facts import Confirmation, Distribution, Payment, Trade
from tuoguan.core.journal import Flag
from tuoguan.core.kinds import BILLS, EventKind, PaymentKind
from tuoguan.core.money import to_fen
from tuoguan.core.payments.matching import PAYMENT_ID
from tuoguan.core.payments.purposes import kind_of

Row = TypeVar("Row", Trade, Confirmation, Payment)
EVENTS_APART = timedelta(days=14)
REFS_NAMED = 5
_UNKNOWN = Origin(None)
_of_trade = attrgetter("trade_date", "instrument", "side", "effect", "quantity", "price")


def repeat_doubts(day: CheckedDay) -> Iterator[Flag]:
    facts = day.facts
    if twice := _repeated(day, facts.trades, _of_trade, in_one_file=True):
        yield _rows_twice(DoubtCode.SENT_TWICE, twice, [row.quantity for row in twice])
    if confirmed := _repeated(day, facts.confirmations, _of_confirmation):
        yield _rows_twice(DoubtCode.BOOKED_TWICE, confirmed, [row.amount for row in confirmed])
    # An executed instruction has passed its own check for duplicates, and other rows are held against it on import.
    payments = [row for row in facts.payments if not PAYMENT_ID.match(row.ref)]
    if paid := _repeated(day, payments, _of_payment, one_is_enough=True):
        yield _rows_twice(DoubtCode.BOOKED_TWICE, paid, [row.amount for row in paid])
    yield from _distributions_twice(day)
    yield from _payments_that_settle_anyway(day)
    yield from _fees_as_expenses(day)
    yield from _events_twice(day)


def _of_confirmation(row: Confirmation) -> Hashable:
    return row.trade_date, row.share_class, row.kind, row.units


def _of_payment(row: Payment) -> Hashable:
    return row.date, row.currency, row.amount, row.share_class, BILLS if row.kind in BILLS else row.kind


def _repeated(
    day: CheckedDay,
    rows: Sequence[Row],
    figures: Callable[[Row], Hashable],
    *,
    in_one_file: bool = False,
    one_is_enough: bool = False,
) -> list[Row]:
    """The rows that repeat others. Equal rows are ordinary, so it takes a pattern: see docs/methods/doubts.md."""
    origins = day.lookback.origins
    repeated = [row for row in rows if origins.get(row.source, _UNKNOWN).repeats]
    if len(repeated) < min(len(rows), 2):
        repeated = []  # among others, one order given on two days can get the same serial
    if len(set(map(figures, rows))) == len(rows):
        return repeated
    by_file: dict[int, list[Row]] = defaultdict(list)
    for row in rows:
        by_file[origins.get(row.source, _UNKNOWN).file or 0].append(row)
    seen: set[Hashable] = set()
    for _, own in sorted(by_file.items()):
        again = [row for row in own if figures(row) in seen]
        counts = Counter(map(figures, own))
        if again and (one_is_enough or len(again) == len(own) or len(set(map(figures, again))) > 1):
            repeated += again
        elif in_one_file and _is_listed_twice(own, counts, figures):
            repeated += {figures(row): row for row in own}.values()
        seen.update(counts)
    return list(dict.fromkeys(repeated))


def _is_listed_twice(rows: Sequence[Row], counts: Counter[Hashable], figures: Callable[[Row], Hashable]) -> bool:
    """A file that is one list and then the same list again. Equal fills follow each other instead."""
    if len(counts) < 2 or any(count % 2 for count in counts.values()):
        return False
    if len(counts) == 2 and _are_of_one_order(rows):
        return False  # its fills may well alternate between two prices
    in_order = [figures(row) for row in sorted(rows, key=lambda row: (len(row.source), row.source))]
    half = len(rows) // 2
    return in_order[:half] == in_order[half:]


def _are_of_one_order(rows: Sequence[object]) -> bool:
    return len({(row.instrument, row.side) for row in rows if isinstance(row, Trade)}) == 1


def _rows_twice(code: DoubtCode, rows: Sequence[Row], sizes: Sequence[Decimal]) -> Flag:
    refs = sorted(row.ref for row in rows)
    named, size = ", ".join(refs[:REFS_NAMED]) + ("…" if len(refs) > REFS_NAMED else ""), sum(sizes, Decimal(0))
    return doubt(
        code,
        refs[0],
        f"{len(refs)} row(s) repeat the figures of earlier ones: {named}",
        f"{len(refs)} 行与此前的记录内容相同：{named}",
        2 * size,
        size,
        min(rows, key=lambda row: row.ref).source,
    )


def _distributions_twice(day: CheckedDay) -> Iterator[Flag]:
    first: dict[Hashable, Distribution] = {}
    for row in sorted(day.facts.distributions, key=lambda row: row.ref):
        other = first.setdefault((row.share_class, row.ex_date), row)
        if other is not row and row.ex_date > day.previous.date:
            yield doubt(
                DoubtCode.BOOKED_TWICE,
                row.ref,
                f"class {row.share_class} has two distributions that go ex on {row.ex_date}: {other.ref} and {row.ref}",
                f"{row.share_class} 类份额在 {row.ex_date} 有两笔分红：{other.ref} 和 {row.ref}",
                row.per_unit + other.per_unit,
                other.per_unit,
                row.source,
            )


def _payments_that_settle_anyway(day: CheckedDay) -> Iterator[Flag]:
    """A dividend entered as income, or a redemption as an expense, when the close moves that money by itself."""
    loose = [row for row in day.facts.payments if row.kind in (PaymentKind.EXPENSE, PaymentKind.OTHER_INCOME)]
    if not loose:
        return
    due = {(slot.currency, balance.amount): slot.due for slot, balance in day.previous.balances.items() if slot.due}
    due |= {(each.currency, each.amount): each.due for each in day.result.obligations}
    due |= _lately_received(day)
    for row in loose:
        if on := due.get((row.currency, row.amount if row.kind in INTO_THE_BANK else -row.amount)):
            yield doubt(
                DoubtCode.BOOKED_TWICE,
                row.ref,
                f"payment {row.ref} is for {row.amount:,}, and the books settle that very sum by themselves on {on}",
                f"付款 {row.ref} 的金额 {row.amount:,} 与账上 {on} 自动交收的款项相同",
                2 * row.amount,
                row.amount,
                row.source,
            )


def _fees_as_expenses(day: CheckedDay) -> Iterator[Flag]:
    """A fee is charged as it accrues, so paying it as an expense charges it again."""
    for row in (row for row in day.facts.payments if row.kind == PaymentKind.EXPENSE and row.amount > 0):
        owed = {-each.amount for slot, each in day.previous.balances.items() if slot.account in OWED.values()}
        if row.amount in owed or kind_of(row.detail) in OWED:
            yield doubt(
                DoubtCode.BOOKED_TWICE,
                row.ref,
                f"payment {row.ref} of {row.amount:,} is an expense, but looks like a fee that has accrued already",
                f"付款 {row.ref}（{row.amount:,}）记为费用，但疑似已计提的管理费、托管费或销售服务费",
                2 * row.amount,
                row.amount,
                row.source,
            )


def _lately_received(day: CheckedDay) -> dict[tuple[str, Decimal], date]:
    """The last weeks' dividends and coupons, by currency and sum, on what is still held."""
    paying = (each for each in day.lookback.events if each.kind in (EventKind.CASH_DIVIDEND, EventKind.COUPON))
    return {
        (day.market.instruments[each.instrument].currency, to_fen(held.quantity * each.rate)): each.pay_date
        or each.ex_date
        for each in paying
        if (held := day.previous.positions.get(each.instrument))
    }


def _events_twice(day: CheckedDay) -> Iterator[Flag]:
    """An event is known by its ex-date, so one sent again with another date is booked again."""
    for event in day.facts.events:
        if event.instrument not in day.previous.positions or event.kind not in (*MOVING_THE_PRICE, EventKind.COUPON):
            continue
        for other in day.lookback.events:
            is_alike = (other.instrument, other.kind, other.rate) == (event.instrument, event.kind, event.rate)
            if is_alike and event.ex_date - EVENTS_APART <= other.ex_date < event.ex_date:
                label = EventKind(event.kind).label
                yield doubt(
                    DoubtCode.EVENT_TWICE,
                    event.instrument,
                    f"{event.instrument} has the same {label.lower()} on {other.ex_date} and {event.ex_date}",
                    f"{event.instrument} 在 {other.ex_date} 和 {event.ex_date} 有相同的{label.zh}",
                    2 * event.rate,
                    event.rate,
                    event.source,
                )
