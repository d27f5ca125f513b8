"""Each trade against the day's price, and its fees against its size."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from tuoguan.core.booking.trade_sums import trade_sums
from tuoguan.core.doubts.bands import band_after, limit_on
from tuoguan.core.doubts.codes import DoubtCode, doubt
from tuoguan.core.doubts.coupons import LEAST_AFTER_TAX
from tuoguan.core.doubts.day import CheckedDay
from tuoguan.core.doubts.prices import earlier_price
from tuoguan.core.ex_prices import MOVING_THE_PRICE, ex_price
from tuoguan.core.facts import Trade
from tuoguan.core.instruments import (
    DEBT_SECURITIES,
    EQUITY_LINKED_BONDS,
    FORWARDS,
    FUTURES,
    LOANS,
    FundForm,
    Instrument,
    InstrumentKind,
)
from tuoguan.core.journal import Flag
from tuoguan.core.kinds import EventKind
from tuoguan.core.money import HUNDRED, ONE, ZERO, to_fen, to_places
from tuoguan.core.sessions import last_session

LEAST_FEES = Decimal(100)  # brokers' minimum charges can be a large share of a small trade
SETTLES_WITHIN = timedelta(days=10)
PLACED_WITHIN = 5  # times the listed shares' price, either way
ACCRUES_BY_SETTLEMENT = Decimal("0.3")  # for 100 of face, over the longest holiday
_PLAIN_DEBT = DEBT_SECURITIES - EQUITY_LINKED_BONDS


def trade_doubts(day: CheckedDay) -> Iterator[Flag]:
    found: list[Flag | None] = []
    for trade in day.facts.trades:
        instrument = day.market.instruments[trade.instrument]
        found += (
            _far_from_the_price(day, trade, instrument) or _while_halted(day, trade, instrument),
            _far_from_the_rate(day, trade, instrument),
            _far_from_the_accrual(day, trade, instrument),
            _absurd_fees(day, trade, instrument),
        )
    return filter(None, found)


def _while_halted(day: CheckedDay, trade: Trade, instrument: Instrument) -> Flag | None:
    """A price of that day shows a halt whose end was not recorded, or one that lasted only for some hours."""
    code = instrument.code
    if (halt := day.market.halts.get(code)) is None or halt.since > trade.trade_date:
        return None
    if (quote := day.market.quotes.get(code)) is None or quote.date >= trade.trade_date:
        return None
    return doubt(
        DoubtCode.TRADE_PRICE,
        trade.ref,
        f"trade {trade.ref} is dated {trade.trade_date}, and {code} has been halted since {halt.since}",
        f"交易 {trade.ref} 的成交日期为 {trade.trade_date}，而 {code} 自 {halt.since} 起停牌",
        trade.price,
        quote.price,
        trade.source,
    )


def _days_price(day: CheckedDay, instrument: Instrument) -> Decimal | None:
    """The clean price of the last session, from whichever table has it."""
    market, code = day.market, instrument.code
    for quotes in (market.quotes, market.fund_navs, market.full_prices):
        quote = quotes.get(code)
        if (
            quote
            and quote.price > 0
            and (quote.date == market.day or quote.date >= last_session(market, day.terms, instrument))
        ):
            if quotes is not market.full_prices:
                return quote.price
            schedule = market.schedule(instrument)
            return quote.price - (quote.accrued or (schedule.accrued(quote.date) if schedule else ZERO))
    return None


def _far_from_the_price(day: CheckedDay, trade: Trade, instrument: Instrument) -> Flag | None:
    is_placed = instrument.is_unlisted(trade.trade_date) or instrument.is_locked_up(trade.trade_date)
    if instrument.kind in LOANS or day.market.in_default(instrument.code):
        return None
    if is_placed:
        listed = day.market.quotes.get(instrument.listed_line)
        is_far = (
            listed and listed.price and not listed.price / PLACED_WITHIN < trade.price < listed.price * PLACED_WITHIN
        )
        return _mispriced(trade, instrument.listed_line, listed.price) if listed and is_far else None
    close, limit = _days_price(day, instrument), limit_on(day, instrument)
    if close and abs(trade.price - close) <= min(trade.price, close) * limit:
        return None
    if any(each.ex_date > trade.trade_date and each.kind in MOVING_THE_PRICE for each in day.events_of(instrument)):
        # It was dealt before the event, as on a day when only its own market was open.
        since = [each for each in day.events_of(instrument) if each.ex_date > trade.trade_date]
        trade = replace(trade, price=to_places(ex_price(trade.price, since), 4))
    if earlier := earlier_price(day, instrument):
        band = band_after(day, instrument, *earlier, day.market.day)
        is_plausible, expected = band.holds(trade.price), close or to_places(band.reference, 4)
    elif close:
        # With no earlier price, the trade may be at one limit and the close at the other.
        widest = (ONE + limit) / (ONE - limit) if limit < ONE else ONE + limit
        is_plausible, expected = close / widest <= trade.price <= close * widest, close
    else:
        return None
    return None if is_plausible else _mispriced(trade, instrument.code, expected)


def _mispriced(trade: Trade, code: str, expected: Decimal) -> Flag:
    return doubt(
        DoubtCode.TRADE_PRICE,
        trade.ref,
        f"trade {trade.ref} is at {trade.price:f}, and {code} at {expected:f}",
        f"交易 {trade.ref} 的成交价为 {trade.price:f}，而 {code} 的价格为 {expected:f}",
        trade.price,
        expected,
        trade.source,
    )


def _far_from_the_rate(day: CheckedDay, trade: Trade, instrument: Instrument) -> Flag | None:
    if (
        trade.fx_rate is None
        or (rate := day.market.rates.get(instrument.currency)) is None
        or abs(trade.fx_rate - rate.yuan) <= rate.yuan * day.tolerances.exchange_rate_move
    ):
        return None
    return doubt(
        DoubtCode.TRADE_PRICE,
        trade.ref,
        f"trade {trade.ref} settles at a rate of {trade.fx_rate:f}, and {instrument.currency} is at {rate.yuan:f}",
        f"交易 {trade.ref} 的结算汇率为 {trade.fx_rate:f}，而 {instrument.currency} 的汇率为 {rate.yuan:f}",
        trade.fx_rate,
        rate.yuan,
        trade.source,
    )


def _far_from_the_accrual(day: CheckedDay, trade: Trade, instrument: Instrument) -> Flag | None:
    """The interest that was bought or sold, against the vendor's. A coupon may fall before the trade settles."""
    if trade.accrued is None or instrument.kind not in _PLAIN_DEBT:
        return None
    quotes = (each.get(instrument.code) for each in (day.market.quotes, day.market.full_prices))
    accrued = next((each.accrued for each in quotes if each and each.date == trade.trade_date and each.accrued), None)
    if accrued is None or abs(trade.accrued - accrued) <= ACCRUES_BY_SETTLEMENT + accrued * (ONE - LEAST_AFTER_TAX):
        return None
    settles_later = trade.settle_date is None or trade.settle_date > trade.trade_date
    after_the_coupon = settles_later and ZERO <= trade.accrued <= ACCRUES_BY_SETTLEMENT and _may_be_due(day, instrument)
    before_the_coupon = accrued <= ACCRUES_BY_SETTLEMENT and any(
        e.kind == EventKind.COUPON for e in day.events_of(instrument)
    )
    if after_the_coupon or before_the_coupon:
        return None
    return doubt(
        DoubtCode.TRADE_PRICE,
        trade.ref,
        f"trade {trade.ref} has accrued interest of {trade.accrued:f}, and {instrument.code} of {accrued:f}",
        f"交易 {trade.ref} 的应计利息为 {trade.accrued:f}，而 {instrument.code} 的应计利息为 {accrued:f}",
        trade.accrued,
        accrued,
        trade.source,
    )


def _may_be_due(day: CheckedDay, instrument: Instrument) -> bool:
    """Whether a coupon may fall within the next days. Without the bond's terms, that is not known."""
    schedule, today = day.market.schedule(instrument), day.market.day
    return schedule is None or schedule.accrued(today + SETTLES_WITHIN) < schedule.accrued(today)


def _absurd_fees(day: CheckedDay, trade: Trade, instrument: Instrument) -> Flag | None:
    if trade.fees <= LEAST_FEES:
        return None
    if instrument.kind in FUTURES | FORWARDS:
        size = trade.quantity * trade.price * (instrument.multiplier or ONE)
    else:
        size = trade_sums(trade, instrument)[0]
    most = (
        day.tolerances.other_fees
        if instrument.is_overseas or instrument.market == "OF" or instrument.fund_form == FundForm.LOF
        else day.tolerances.exchange_fees
    )
    if instrument.kind == InstrumentKind.OPTION:
        most = ONE  # charged by the contract, however little it costs
    if trade.fees <= size * most:
        return None
    share = f" ({to_places(trade.fees * HUNDRED / size, 2):,}%)" if size else ""
    return doubt(
        DoubtCode.TRADE_FEES,
        trade.ref,
        f"trade {trade.ref} has fees of {trade.fees:,} on {to_fen(size):,}{share}",
        f"交易 {trade.ref} 成交金额 {to_fen(size):,}，费用 {trade.fees:,}{share}",
        trade.fees,
        to_fen(size * most),
        trade.source,
    )
