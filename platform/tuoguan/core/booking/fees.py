"""Fees, accrued for each calendar day."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Literal

from tuoguan.core import chart
from tuoguan.core.booking.books import Books
from tuoguan.core.booking.classes import in_proportion
from tuoguan.core.booking.costs import accrue_costs
from tuoguan.core.calendars import days_after, days_in_year
from tuoguan.core.instruments import Instrument, InstrumentKind
from tuoguan.core.journal import Line
from tuoguan.core.money import ZERO, to_fen, total
from tuoguan.core.sections.fees import FeeTerms
from tuoguan.core.state import Slot
from tuoguan.core.terms import Terms
from tuoguan.core.text import name_key

OWED = {
    "management_fee": chart.MANAGEMENT_FEE_OWED,
    "custody_fee": chart.CUSTODY_FEE_OWED,
    "sales_service_fee": chart.SALES_FEE_OWED,
}
_COSTS = {
    "management_fee": chart.MANAGEMENT_FEE,
    "custody_fee": chart.CUSTODY_FEE,
    "sales_service_fee": chart.SALES_FEE,
}


def daily_fee(base: Decimal, yearly_rate: Decimal, day: date) -> Decimal:
    return to_fen(max(base, ZERO) * yearly_rate / days_in_year(day))


def accrue_fees(books: Books, agreed: Mapping[str, Decimal]) -> None:
    """One entry for each fee and calendar day, so that a month's fee can be read from the ledger.

    `agreed` has the manager's net assets for each class in which they differed from ours by a tail.
    """
    ours = {code: held.net_assets for code, held in books.previous.classes.items()}
    for day in days_after(books.previous.date, books.day):
        terms = books.history.on(day)
        fees, heading = terms.section(FeeTerms), terms.heading
        bases = {**ours, **agreed} if fees.on_agreed_net_assets else ours
        managed = _own_funds(books, "fund_manager", heading.manager) if fees.management_excludes_own_funds else ZERO
        kept = _own_funds(books, "fund_custodian", heading.custodian) if fees.custody_excludes_own_funds else ZERO
        if not heading.side_pocket_of:
            _accrue_on_net_assets(books, day, "management", terms, bases, managed)
        _accrue_on_net_assets(books, day, "custody", terms, bases, kept)
        for share_class in heading.classes:
            if share_class.code in bases:
                fee = daily_fee(bases[share_class.code], share_class.sales_service, day)
                books.class_costs[share_class.code] += fee
                _accrue(books, day, "sales_service_fee", fee, share_class.code)
        accrue_costs(books, day, terms)


def _accrue_on_net_assets(
    books: Books,
    day: date,
    fee: Literal["management", "custody"],
    terms: Terms,
    bases: Mapping[str, Decimal],
    left_out: Decimal,
) -> None:
    """On the whole fund, unless a class has a rate of its own. Then each pays on its share of the base."""
    kind, rate = f"{fee}_fee", terms.section(FeeTerms).rate(fee)
    own = {each.code: getattr(each, fee) for each in terms.heading.classes if getattr(each, fee) is not None}
    if not own:
        _accrue(books, day, kind, daily_fee(total(bases.values()) - left_out, rate, day))
        return
    for code, share in in_proportion(left_out, bases).items():
        amount = daily_fee(bases[code] - share, own.get(code, rate), day)
        books.class_costs[code] += amount
        _accrue(books, day, kind, amount, code)


def _accrue(books: Books, day: date, kind: str, fee: Decimal, share_class: str = "") -> None:
    owed_by = share_class if kind == "sales_service_fee" else ""  # the other two are paid in one sum
    lines = [Line(_COSTS[kind], fee, share_class), books.move(Slot(OWED[kind], owed_by), -fee)]
    books.post(kind, lines, f"day:{day}")


def _own_funds(books: Books, role: str, party: str) -> Decimal:
    own, positions, known = [], books.previous.positions, books.market.catalogue
    for code in filter(known.codes_where(_is_a_fund).__contains__, positions):
        if not (named := getattr(known[code], role)):
            books.flag(
                "fee_base",
                code,
                f"{code} has no {role}, so the fee was charged on it",
                f"{code} 缺少 {role}，计费基数未将其扣除",
            )
        elif name_key(named) == name_key(party):
            own.append(positions[code].market_value)
    return total(own)


def _is_a_fund(instrument: Instrument) -> bool:
    return instrument.kind == InstrumentKind.FUND
