"""A debt's rating and duration, as the limits read them."""

from decimal import Decimal
from typing import NamedTuple

from tuoguan.core.instruments import LOANS, NOT_RATED, RATING_SCALE, Instrument, InstrumentKind
from tuoguan.core.limits.portfolio import Holding, Portfolio
from tuoguan.core.limits.reference import Missing, known
from tuoguan.core.market import Rating
from tuoguan.core.money import ZERO, to_places, total

_SHORT_TERM = frozenset({InstrumentKind.COMMERCIAL_PAPER, InstrumentKind.CERTIFICATE_OF_DEPOSIT})
_YEAR = Decimal(365)
_STEPS = 6  # of Newton's method, which has settled by then for any price of a bond


class Rated(NamedTuple):
    rating: Rating
    of_issuer: bool


def rating_of(instrument: Instrument, portfolio: Portfolio) -> Rated:
    """Its own long-term rating; or its issuer's, if it is short-term paper or is stated to have none."""
    own = portfolio.market.ratings.get(instrument.code)
    if own and own.grade in RATING_SCALE:
        return Rated(own, False)
    if instrument.kind not in _SHORT_TERM:
        own = known(own, "rating", instrument)
        if instrument.kind == InstrumentKind.ABS and own.grade == NOT_RATED:
            return Rated(own, False)
        if instrument.kind == InstrumentKind.ABS or not (own.grade == NOT_RATED or own.grade.startswith("A-")):
            raise Missing(f"long-term rating of {instrument.code}")
    return Rated(portfolio.reference.required_of_issuer(instrument, "issuer_rating"), True)


def rating_behind(subject: str, portfolio: Portfolio) -> Rated | None:
    """That of a rule's subject, if it is an instrument and has one."""
    instrument = portfolio.market.instruments.get(subject)
    try:
        return rating_of(instrument, portfolio) if instrument else None
    except Missing:
        return None


def is_rated_below(lowest: str, holding: Holding, portfolio: Portfolio) -> bool:
    """What nobody has rated is below every grade."""
    grade = rating_of(holding.instrument, portfolio).rating.grade
    return grade == NOT_RATED or RATING_SCALE.index(grade) > RATING_SCALE.index(lowest)


def duration_of(holding: Holding, portfolio: Portfolio) -> Decimal:
    """In years: the time left on short-term paper; for a bond, as stated, or else Macaulay's at the fund's value."""
    instrument, market = holding.instrument, portfolio.market
    if instrument.kind in _SHORT_TERM | LOANS:
        return to_places(max((known(instrument.maturity, "maturity", instrument) - market.day).days, 0) / _YEAR, 6)
    if (stated := portfolio.reference.of_security(instrument, "duration")) is not None:
        return stated
    schedule = known(None if instrument.perpetual else market.schedule(instrument), "duration", instrument)
    if holding.value <= 0 or holding.quantity <= 0:
        return ZERO
    price = to_places(holding.value / holding.quantity / portfolio.rate_of(instrument), 4)
    payments = [((due - market.day).days / _YEAR, paid) for due, paid in schedule.payments_after(market.day)]
    if (key := ("duration", instrument.code, price)) not in portfolio.shared:
        portfolio.shared[key] = _macaulay(payments, price)
    return portfolio.shared[key]


def _macaulay(payments: list[tuple[Decimal, Decimal]], price: Decimal) -> Decimal:
    payments = [(years, paid) for years, paid in payments if years > 0 and paid > 0]
    rate = duration = ZERO
    for _ in range(_STEPS if payments and price else 0):
        present = [(years, paid * (-rate * years).exp()) for years, paid in payments]
        worth = total(value for _, value in present)
        duration = total(years * value for years, value in present) / worth
        rate += (worth / price).ln() / duration
    return to_places(duration, 6)
