"""Draw up a fund's statements for a period, and trace any figure to its journal lines."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property

from django.db.models import Q, QuerySet, Sum

from tuoguan.accounting.books.models import ClassNav, Close, JournalLine
from tuoguan.accounting.books.states import lines_of_business, state_of
from tuoguan.accounting.statements.balance_sheet import Sides, balance_sheet, sides_of
from tuoguan.accounting.statements.classes import SPANS, ClassDay, nav_growth, profit_by_class
from tuoguan.accounting.statements.figures import Extract, Figure, Posting, Statement
from tuoguan.accounting.statements.income import Earnings, income_statement
from tuoguan.accounting.statements.margin import free_margin
from tuoguan.accounting.statements.net_assets import Period, changes_in_net_assets, changes_in_units
from tuoguan.accounting.statements.part_periods import marked, part_note
from tuoguan.accounting.statements.portfolio import PortfolioTables
from tuoguan.accounting.statements.vat import vat_by_kind
from tuoguan.core import chart
from tuoguan.core.calendars import DAY, EXCHANGE, add_months, days_after, is_valuation_day
from tuoguan.core.instruments import DEBT_SECURITIES, Instrument
from tuoguan.core.money import ZERO, total
from tuoguan.core.problems import refusal
from tuoguan.core.sections.statements import StatementTerms
from tuoguan.core.state import ClassState, State
from tuoguan.core.terms import TermsHistory
from tuoguan.core.valuation.debt import AMORTISING
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.terms import fund_by_code, terms_of
from tuoguan.foundation.market.calendars import load_calendars
from tuoguan.foundation.market.loading import instruments_where
from tuoguan.runtime.policy import Actor

EARLIEST = date(1990, 1, 1)


@dataclass(frozen=True, slots=True)
class Statements:
    fund: Fund
    since: date
    through: date
    books_begin: date  # the take-on: what was earned up to then is not in the income statement
    balance_sheet: Statement
    income_statement: Statement
    changes_in_net_assets: Statement
    portfolio: Sequence[Statement]
    known_at: datetime | None = None
    by_class: Sequence[Statement] = ()

    @property
    def all(self) -> list[Statement]:
        return [self.balance_sheet, self.income_statement, self.changes_in_net_assets, *self.portfolio, *self.by_class]

    def figure(self, key: str) -> Figure:
        figures = (figure for each in self.all for line in each.lines for figure in line.figures)
        if (found := next((figure for figure in figures if figure.key == key), None)) is None:
            raise refusal(
                f"the statements have no figure {key!r}", f"报表中没有数据项 {key!r}", code="not_found", field="figure"
            )
        return found


class _Ledger:
    """The lines that stand: not those of a replaced version, nor their reversals, nor the year-end carry."""

    def __init__(self, fund: Fund, known_at: datetime | None) -> None:
        self.fund, self.closes = fund, Close.objects.current(known_at).filter(fund=fund)

    def lines(self, since: date | None, through: date) -> QuerySet[JournalLine]:
        closes = self.closes.filter(date__range=(since or date.min, through))
        return lines_of_business(closes)

    def extract(self, since: date | None, through: date) -> Extract:
        sums = self.lines(since, through).values_list(*Posting._fields).annotate(Sum("amount")).order_by()
        return Extract(since, through, {Posting(*key): amount for *key, amount in sums})

    def period(self, since: date, through: date) -> Period:
        before, within = self.extract(None, since - DAY), self.extract(since, through)
        sums = {key: before.sums.get(key, ZERO) + within.sums.get(key, ZERO) for key in {*before.sums, *within.sums}}
        return Period(before, within, Extract(None, through, sums))

    @cached_property
    def history(self) -> TermsHistory:
        return terms_of(self.fund)

    def amortised_kinds(self, day: date) -> list[str]:
        """The kinds that the fund holds as debt investments (债权投资)."""
        terms = self.history.on(day)
        if terms.section(StatementTerms).all_for_trading:
            return []
        return sorted(kind for kind in DEBT_SECURITIES if terms.method_for(kind)[0] in AMORTISING)

    def earnings(self, period: Period, instruments: Mapping[str, Instrument]) -> Earnings:
        within, vat = period.within, {}
        if within.since and within.under(chart.VAT_DEDUCTED).sums:
            vat = vat_by_kind(self.closes, within.since, within.through, self.history, instruments)
        return Earnings(within, vat, self.amortised_kinds(within.through))

    def sides(self, extract: Extract, close: Close, state: State, instruments: Mapping[str, Instrument]) -> Sides:
        unsettled = (held.value for slot, held in state.balances.items() if slot.account.startswith(chart.CLEARING))
        kinds = self.amortised_kinds(close.date)
        amortised = {code for code, each in instruments.items() if each.kind in kinds}
        return sides_of(extract, total(value for value in unsettled if value > 0), free_margin(close, state), amortised)

    def class_days(self, since: date, through: date) -> list[ClassDay]:
        """From the close before the period, or before the longest span of growth, through its end."""
        eve = self.close(min(since, add_months(through + DAY, -max(SPANS))) - DAY)
        navs = ClassNav.objects.filter(
            close__in=self.closes.filter(date__range=(eve.date if eve else date.min, through))
        )
        days: dict[date, ClassDay] = {}
        for day, code, units, net_assets, unit_nav, distributed in navs.order_by("close__date", "pk").values_list(
            "close__date", "share_class", "units", "net_assets", "unit_nav", "distributed"
        ):
            days.setdefault(day, ClassDay(day)).classes[code] = ClassState(units, net_assets, unit_nav, distributed)
        lines = self.lines(since, through)
        for day, detail, amount in (
            lines.filter(account__startswith="4").values_list("close__date", "detail").annotate(Sum("amount"))
        ):
            days[day].paid_in[detail] = -amount
        for day, amount in (
            lines.filter(account=chart.FAIR_VALUE_CHANGE).values_list("close__date").annotate(Sum("amount"))
        ):
            days[day].unrealised = -amount
        return list(days.values())

    def close(self, on_or_before: date) -> Close | None:
        return self.closes.filter(date__lte=on_or_before).order_by("-date").first()


def statements_of(
    actor: Actor, fund: Fund, since: date | None = None, through: date | None = None, known_at: datetime | None = None
) -> Statements:
    """By default, from 1 January to the last closed day."""
    ledger = _Ledger(fund_by_code(actor, fund.code), known_at)
    close = _last_close(ledger, fund, through)
    through = through or close.date
    since = since or through.replace(month=1, day=1)
    if not EARLIEST <= since <= through:
        raise refusal(f"{since} to {through} is not a period", f"{since} 至 {through} 不是有效期间", field="since")
    begin = ledger.closes.earliest("date").date
    period, state = ledger.period(since, through), state_of(close)
    named = {*state.positions, *(each.detail for each in period.closing.sums)}
    instruments = instruments_where(Q(instrument__in=named))
    instruments |= instruments_where(Q(instrument__in={each.listed_line for each in instruments.values()} - named))
    a_year_before = add_months(since, -12), add_months(through + DAY, -12) - DAY
    earlier = ledger.period(*a_year_before) if begin < a_year_before[1] else None
    year_end = ledger.close(date(through.year - 1, 12, 31))
    closing, days = ledger.sides(period.closing, close, state, instruments), ledger.class_days(since, through)
    year_start = (
        ledger.sides(ledger.extract(None, year_end.date), year_end, state_of(year_end), instruments)
        if year_end
        else None
    )
    earned_before = ledger.earnings(earlier, instruments) if earlier else None

    lacking = part_note(begin, fund.effective, since, through)
    lacking_before = part_note(begin, fund.effective, *a_year_before) if earlier else None

    def with_parts_marked(drawn: Statement) -> Statement:
        return marked(drawn, lacking, lacking_before)

    return Statements(
        *(fund, since, through, begin),
        balance_sheet(closing, year_start, state.classes),
        with_parts_marked(income_statement(ledger.earnings(period, instruments), earned_before, instruments)),
        with_parts_marked(changes_in_net_assets(period, earlier)),
        [*PortfolioTables(closing, state.positions, instruments).all(), changes_in_units(period, list(state.classes))],
        known_at,
        [with_parts_marked(profit_by_class(days, since)), nav_growth(days, through)],
    )


def _last_close(ledger: _Ledger, fund: Fund, through: date | None) -> Close:
    close = ledger.close(through or date.max)
    if close is None:
        raise refusal(
            f"fund {fund.code} has no closed day in this period",
            f"基金 {fund.code} 在该期间尚无日结",
            code="not_closed",
        )
    if through and through > close.date:
        exchange = load_calendars()[EXCHANGE]
        if still_open := next(
            (day for day in days_after(close.date, through) if is_valuation_day(exchange, day)), None
        ):
            raise refusal(
                f"fund {fund.code} has not closed {still_open}, so the period is not complete",
                f"基金 {fund.code} 尚未完成 {still_open} 的日结，该期间尚不完整",
                code="not_closed",
                field="through",
            )
    return close


def period_figures(actor: Actor, fund: Fund, since: date, through: date) -> dict[str, Decimal]:
    """The period's own figure of each line of the three statements and of the units, by the line's key."""
    drawn = statements_of(actor, fund, since, through)
    return {
        line.key: figure.amount
        for each in (drawn.balance_sheet, drawn.income_statement, drawn.changes_in_net_assets, drawn.portfolio[-1])
        for line in each.lines
        for figure in line.figures
        if figure.column in ("closing", "period", "total") and figure.amount is not None
    }


def lines_behind(statements: Statements, figure: Figure) -> QuerySet[JournalLine]:
    """They add up to the figure, on its side and apart from its `adjustments`."""
    if figure.traced is None or not figure.traced.extract.sums:
        return JournalLine.objects.none()
    extract, details = figure.traced.extract, defaultdict(list)
    for account, detail, kind in extract.sums:
        details[account, kind].append(detail)
    chosen = Q(*(Q(account=key[0], kind=key[1], detail__in=each) for key, each in details.items()), _connector=Q.OR)
    return _Ledger(statements.fund, statements.known_at).lines(extract.since, extract.through).filter(chosen)
