"""Prices and rates that are not the day's own, and rates that jump."""

from collections.abc import Iterator
from datetime import date, timedelta

from tuoguan.core.calendars import EXCHANGE
from tuoguan.core.doubts.bands import sessions_between
from tuoguan.core.doubts.codes import DoubtCode, doubt
from tuoguan.core.doubts.day import CheckedDay
from tuoguan.core.ex_prices import MOVING_THE_PRICE
from tuoguan.core.instruments import FundForm, Instrument, InstrumentKind
from tuoguan.core.journal import Flag
from tuoguan.core.kinds import EventKind
from tuoguan.core.money import HUNDRED, ONE, YUAN, to_places
from tuoguan.core.sessions import last_session
from tuoguan.core.state import Position

A_WHOLE_FILE = 3  # holdings without a price, from which the file is taken to be missing
WEEKLY = timedelta(days=7)  # how often a closed fund must publish its NAV


def missing_prices(day: CheckedDay) -> Iterator[Flag]:
    session = day.market.calendars[EXCHANGE].previous_or_same(day.market.day)
    quoted = day.quoted
    old = [(each, each.price_date) for each in quoted if each.price_date and each.price_date < session]
    missing = []
    for position, priced in old:
        instrument = day.market.instruments[position.instrument]
        if gone_ex := _gone_ex(day, position, instrument, priced):
            yield gone_ex
        elif _should_have_a_price(day, instrument, priced):
            missing.append((position, priced))
    if len(missing) >= A_WHOLE_FILE and len(old) == len(quoted):
        yield doubt(
            DoubtCode.NO_PRICES,
            "",
            f"none of the fund's {len(quoted)} priced holdings has a price of {session}",
            f"基金的 {len(quoted)} 项持仓均没有 {session} 的价格",
        )
        return
    for position, priced in missing:
        code = position.instrument
        yield doubt(
            DoubtCode.MISSING_PRICE,
            code,
            f"{code} has no price of {session} and no halt, and is at its price of {priced}",
            f"{code} 没有 {session} 的价格，也未登记停牌，沿用 {priced} 的价格",
            position.price,
            source=position.price_source,
        )


def _should_have_a_price(day: CheckedDay, instrument: Instrument, priced: date) -> bool:
    market, codes = day.market, (instrument.code, instrument.listed_line)
    if (
        any(code in market.halts for code in codes)
        or market.in_default(instrument.code)
        or instrument.is_unlisted(market.day)
    ):
        return False
    session = last_session(market, day.terms, instrument)
    if instrument.kind != InstrumentKind.FUND or instrument.market != "OF":
        return priced < session
    if instrument.fund_form == FundForm.CLOSED_END and session - priced <= WEEKLY:
        return False
    usual_lag = 1 if "QDII" in instrument.name.upper() else 0  # such a fund must say so in its name
    return sessions_between(day, instrument, priced, session) > max(day.tolerances.fund_nav_lag, usual_lag)


def _gone_ex(day: CheckedDay, position: Position, instrument: Instrument, priced: date) -> Flag | None:
    code, before = instrument.code, day.previous.positions.get(instrument.code)
    # A bond with terms has its interest worked out for the day, so a coupon leaves its old price right.
    kinds = MOVING_THE_PRICE if day.market.schedule(instrument) else (*MOVING_THE_PRICE, EventKind.COUPON)
    event = next((each for each in day.events_of(instrument) if each.kind in kinds and each.ex_date > priced), None)
    if event is None:
        return None
    return doubt(
        DoubtCode.OLD_PRICE_EX,
        code,
        f"{code} went ex on {event.ex_date}, after its last price of {priced}, and is taken at {position.price}",
        f"{code} 于 {event.ex_date} 除权除息，最近价格为 {priced} 的价格，现按 {position.price} 估值",
        position.price,
        before.price if before else None,
        event.source,
    )


def rate_doubts(day: CheckedDay) -> Iterator[Flag]:
    market, state = day.market, day.result.state
    session = market.calendars[EXCHANGE].previous_or_same(market.day)
    used = {slot.currency for slot in state.balances} | market.foreign_currencies_of(state.positions)
    for currency in sorted(used & market.rates.keys() - {YUAN}):
        rate, before = market.rates[currency], day.lookback.rates.get(currency)
        if rate.date < session:
            yield doubt(
                DoubtCode.MISSING_RATE,
                currency,
                f"{currency} has no rate of {session}, and is at its rate of {rate.date}",
                f"{currency} 没有 {session} 的汇率，沿用 {rate.date} 的汇率",
                rate.yuan,
                source=rate.source,
            )
        elif (
            before
            and rate.date > day.previous.date
            and abs(rate.yuan - before) > before * day.tolerances.exchange_rate_move
        ):
            move = to_places((rate.yuan / before - ONE) * HUNDRED, 2)
            yield doubt(
                DoubtCode.RATE_MOVE,
                currency,
                f"{currency} is at {rate.yuan:f} after {before:f}: {move:+,}%",
                f"{currency} 汇率由 {before:f} 变为 {rate.yuan:f}，变动 {move:+,}%",
                rate.yuan,
                before,
                rate.source,
            )
