"""The life of a breach: opened, perhaps aggravated or overdue, closed."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from tuoguan.core import chart
from tuoguan.core.calendars import EXCHANGE, Calendars, add_months
from tuoguan.core.facts import Trade
from tuoguan.core.kinds import Side
from tuoguan.core.limits.credit import rating_behind
from tuoguan.core.limits.in_force import build_up_ends
from tuoguan.core.limits.language import Cure, Rule
from tuoguan.core.limits.manager import Others
from tuoguan.core.limits.measure import measure, ratio_of
from tuoguan.core.limits.missing import UNREPORTED
from tuoguan.core.limits.portfolio import Portfolio
from tuoguan.core.limits.readings import LimitStatus, Reading
from tuoguan.core.limits.records import Loan
from tuoguan.core.limits.subjects import firm_name
from tuoguan.core.limits.sum_terms import FUND_MEASURES, Part
from tuoguan.core.limits.tally import shares_in, tally
from tuoguan.core.money import ZERO, total
from tuoguan.core.state import State
from tuoguan.core.terms import Terms


@dataclass(frozen=True, slots=True)
class Breach:
    rule: str
    subject: str
    opened: date
    cause: str
    deadline: date | None
    provisional: bool = False  # the deadline lies in a year whose holidays are not confirmed
    from_notice: bool = False  # the deadline is set when the notice is sent
    aggravated: date | None = None
    overdue: date | None = None  # the first valuation day past the deadline with the breach still open
    closed: date | None = None


@dataclass(frozen=True, slots=True)
class SupervisedDay:
    terms: Terms
    portfolio: Portfolio
    previous_day: date
    without_acts: Callable[[], Portfolio | None]  # closed with no trade or exercise; asked for only when in doubt
    exercised: bool = False  # whether the manager converted, put or took up anything
    paid_for_purchases: Decimal = ZERO  # of earlier days, less what the sales settled with them brought in

    @property
    def day(self) -> date:
        return self.portfolio.market.day

    @property
    def building_up(self) -> bool:
        return self.day < build_up_ends(self.terms)


def paid_for_purchases(previous: State, state: State) -> Decimal:
    """The cash that left the bank since the previous close to settle earlier trades, if more left than came."""

    def fallen_due(books: State) -> Decimal:
        return total(
            balance.value
            for slot, balance in books.balances.items()
            if slot.account.startswith(chart.CLEARING) and slot.detail != "FX" and (slot.due or date.min) <= state.date
        )

    return max(fallen_due(state) - fallen_due(previous), ZERO)


def advance(
    rule: Rule,
    readings: Sequence[Reading],
    still_open: Mapping[str, Breach],
    today: SupervisedDay,
    others: Others | None = None,
) -> list[Breach]:
    """The rule's breaches after today: those that were open, by subject, and any that open now."""
    over = {reading.subject: reading for reading in readings if reading.status == LimitStatus.BREACH}
    if not over and not still_open:
        return []
    breaches = []
    # A firm that has been merged into another keeps its breach, and the deadline.
    by_firm = rule.per in ("issuer", "originator", "group", "security")
    subjects = {old: firm_name(old, today.portfolio) if by_firm else old for old in still_open}
    for old, breach in still_open.items():
        subject = subjects[old]
        if subject in over:
            breaches.append(_lasting(breach, rule, over[subject], today))
        elif any(_casts_doubt(reading, subject) for reading in readings):
            breaches.append(_past_due(breach, today.day))
        else:
            breaches.append(replace(breach, closed=today.day))
    return breaches + [_open(rule, over[subject], today, others) for subject in sorted(over.keys() - subjects.values())]


def _casts_doubt(reading: Reading, subject: str) -> bool:
    """A subject that could not be measured is not known to be cured. A bid, an activity or a loan ends by its row."""
    if reading.missing in UNREPORTED.values():
        return False
    return reading.status == LimitStatus.NO_DATA and (reading.unplaced or reading.subject in (subject, ""))


def _lasting(breach: Breach, rule: Rule, reading: Reading, today: SupervisedDay) -> Breach:
    if breach.aggravated is None and _pushed_wrong_way(rule, reading, today):
        breach = replace(breach, aggravated=today.day)
    return _past_due(breach, today.day)


def _past_due(breach: Breach, day: date) -> Breach:
    late = breach.overdue is None and breach.deadline is not None and breach.deadline < day
    return replace(breach, overdue=day) if late else breach


def _pushed_wrong_way(rule: Rule, reading: Reading, today: SupervisedDay) -> bool:
    """Whether the day's acts in what the rule counts, netted at closing value, moved it towards a breach."""
    portfolio, subject, count = today.portfolio, reading.subject, ratio_of(rule, reading.test).count
    if shares_in([part for part in count if part.source in ("trades", "bids")], rule.per, subject, portfolio):
        return True
    loans = shares_in([part for part in count if part.source == "lent"], rule.per, subject, portfolio)
    if any(isinstance(held.deal, Loan) and held.deal.since > today.previous_day for held, _ in loans):
        return True
    if (rule.computed_by or today.exercised) and _worse_for_acts(rule, reading, today):
        return True
    if rule.computed_by or not portfolio.trades:
        return False
    parts = [Part(sign=part.sign) if part.measure == "total_assets" else part for part in count]
    held = tuple(part for part in parts if part.measure not in FUND_MEASURES and part.source == "holdings")
    if rule.any_purchase_aggravates and reading.sense == "max" and _bought_any(held, rule.per, subject, portfolio):
        return True
    if not reading.bound and rule.per == "instrument":
        return any(abs(new.quantity) > abs(old.quantity) for old, new in portfolio.traded if new[0].code == subject)
    before, after = (
        tally(held, rule.per, replace(portfolio, holdings=holdings)).amounts.get(subject, ZERO)
        for holdings in zip(*portfolio.traded, strict=True)
    )
    return after > before if reading.sense == "max" else after < before


def _bought_any(parts: Sequence[Part], per: str, subject: str, portfolio: Portfolio) -> bool:
    dealt = shares_in([part.model_copy(update={"source": "trades"}) for part in parts], per, subject, portfolio)
    return any(isinstance(held.deal, Trade) and held.deal.side == Side.BUY and added > 0 for held, added in dealt)


def _worse_for_acts(rule: Rule, reading: Reading, today: SupervisedDay) -> bool:
    """Neither a plugin's function nor an exercise says what it changes, so the day is compared with one without."""
    idle = today.without_acts() if today.portfolio.trades or today.exercised else None
    if idle is None:
        return False

    def figure(portfolio: Portfolio) -> Decimal:
        found = (each for each in measure(rule, portfolio) if each.subject == reading.subject)
        return next(filter(None, (each.percent if rule.computed_by else each.numerator for each in found)), ZERO)

    before, after = figure(idle), figure(today.portfolio)
    return after > before if reading.sense == "max" else after < before


def _without_acts(today: SupervisedDay) -> Iterator[Portfolio]:
    """The day had the manager done nothing; and had it not made the earlier purchases that were paid for, either."""
    has_acted, paid = bool(today.portfolio.trades) or today.exercised, today.paid_for_purchases
    idle = today.without_acts() if has_acted else today.portfolio
    if idle and has_acted:
        yield idle
    if idle and paid:
        yield replace(idle, bank_cash=idle.bank_cash + paid, total_assets=idle.total_assets + paid)


def _is_active(rule: Rule, reading: Reading, today: SupervisedDay, others: Others | None) -> bool:
    is_first_day_bound = today.previous_day < build_up_ends(today.terms) <= today.day
    if is_first_day_bound and rule.builds_up(reading.sense, reading.bound):
        return True
    undertaken = any(part.source == "activities" for part in ratio_of(rule, reading.test).count)
    if undertaken or _pushed_wrong_way(rule, reading, today):
        return True
    return any(
        all(
            each.status == LimitStatus.OK
            for each in measure(rule, idle, False, others)
            if each.subject == reading.subject
        )
        for idle in _without_acts(today)
    )


def _open(rule: Rule, reading: Reading, today: SupervisedDay, others: Others | None) -> Breach:
    active, market, cure = _is_active(rule, reading, today, others), today.portfolio.market, rule.cure
    breach = Breach(rule.key, reading.subject, today.day, "active" if active else "passive", None)
    if cure.start == "notice":
        return replace(breach, from_notice=True)
    if active:
        return replace(breach, deadline=today.day)
    rated = rating_behind(reading.subject, today.portfolio) if cure.unit == "rating_months" else None
    start = rated.rating.date if rated else today.day
    deadline, provisional = cure_ends(cure, start, today.terms, market.calendars)
    return replace(breach, deadline=deadline, provisional=provisional)


def cure_ends(cure: Cure, start: date, terms: Terms, calendars: Calendars) -> tuple[date | None, bool]:
    """The last day of a cure period, if it has one, and whether that day is provisional."""
    if cure.unit == "never":
        return None, False
    if cure.unit in ("months", "rating_months"):
        return add_months(start, cure.length), False
    calendar = calendars[EXCHANGE if cure.unit == "trading_days" else terms.heading.working_days]
    deadline = calendar.shift(start, cure.length)
    return deadline, cure.length > 0 and calendar.is_provisional(deadline)
