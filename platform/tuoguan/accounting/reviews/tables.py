"""Our valuation table and the manager's, for a fund and a day."""

from datetime import date
from functools import cache
from typing import Any

from django.db.models import Q
from pydantic import TypeAdapter

from tuoguan.accounting.books.models import ClassNav, Close
from tuoguan.accounting.books.states import close_of, state_of
from tuoguan.accounting.reviews.models import ManagerTable
from tuoguan.core.problems import refusal
from tuoguan.core.sections.nav import NavTerms
from tuoguan.core.valuation_table.check import Checked, check_table
from tuoguan.core.valuation_table.differences import Difference, compare
from tuoguan.core.valuation_table.layout import lay_out
from tuoguan.core.valuation_table.table import ValuationTable
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.terms import fund_by_code, terms_of
from tuoguan.foundation.market.loading import instruments_where
from tuoguan.runtime.policy import Actor, visible


@cache
def _adapter() -> TypeAdapter[ValuationTable]:
    return TypeAdapter(ValuationTable)


def as_content(table: ValuationTable) -> dict[str, Any]:
    return _adapter().dump_python(table, mode="json", exclude_defaults=True)


def checked_table(stored: ManagerTable) -> Checked:
    return check_table(_adapter().validate_python(stored.content))


def visible_close(actor: Actor, fund: Fund, day: date | None) -> Close:
    return close_of(fund_by_code(actor, fund.code), day)


def our_table(close: Close) -> ValuationTable:
    state, fund = state_of(close), close.fund
    places = terms_of(fund).on(close.date).section(NavTerms).places
    instruments = instruments_where(Q(instrument__in=list(state.positions)))
    before = ClassNav.objects.filter(
        close__in=Close.objects.current().filter(fund=fund, date=close.previous_date or date.min)
    )
    previous_navs = dict(before.values_list("share_class", "unit_nav"))
    return lay_out(f"{fund.code} {fund.name} 估值表", state, instruments, places, previous_navs)


def manager_table(actor: Actor, fund: Fund, day: date) -> ManagerTable | None:
    return visible(ManagerTable.objects.current(), actor).filter(fund=fund, date=day).first()


def explain(actor: Actor, fund: Fund, day: date | None = None) -> Difference:
    """Our table first, so each amount is the manager's figure less ours. By default, of the last closed day."""
    close = visible_close(actor, fund, day)
    if day and close.date != day:
        raise refusal(
            f"fund {fund.code} has not closed {day}", f"基金 {fund.code} 尚未完成 {day} 的日结", code="not_closed"
        )
    theirs = manager_table(actor, fund, close.date)
    if theirs is None:
        raise refusal(
            f"the manager has sent no valuation table of {fund.code} for {close.date}",
            f"管理人尚未提交 {fund.code} 在 {close.date} 的估值表",
            code="not_found",
        )
    return compare(check_table(our_table(close)), checked_table(theirs))
