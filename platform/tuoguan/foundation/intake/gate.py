"""Hold back an import, keyed rows or a withdrawal that one person may not store alone.

The work is done with all its checks and then undone. What was asked for is kept in a proposal, with the old and new
values, and `replay.py` does it again on approval. Which changes wait is said by `CONTROLS`.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from tuoguan.core.problems import Problem
from tuoguan.core.text import Text
from tuoguan.foundation.approvals.models import Proposal
from tuoguan.foundation.approvals.services import awaiting, digest_of, propose
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.intake.corrections import RowNames, correction_of
from tuoguan.foundation.intake.importable import Change, importables
from tuoguan.foundation.intake.report import ImportReport
from tuoguan.runtime.discovery import Contributions
from tuoguan.runtime.policy import Actor

KIND = "stored_rows"
TERMS = "terms"
TERMS_TITLE = Text("A fund's terms", "基金条款")


@dataclass(frozen=True, slots=True)
class Control:
    """`waiting(changes, keyed)` gives those of a table's changes that need a second person."""

    table: str
    waiting: Callable[[Sequence[Change], bool], Iterable[Change]]


CONTROLS = Contributions(Control, key=lambda control: control.table, wiring="controls")


def table_title(name: str) -> str:
    if name == TERMS:
        return TERMS_TITLE
    return importables()[name].table.title if name in importables() else name


def find_waiting(actor: Actor, report: ImportReport, *, keyed: bool) -> None:
    """Note in the report what needs a second person. Its rows have just been stored."""
    if not actor.needs_second:
        return
    name_of = RowNames()
    report.waiting = [
        correction_of(control.table, change, name_of)
        for control in CONTROLS
        if control.table in report.stored and (changes := report.stored[control.table].changes)
        for change in control.waiting(changes, keyed)
    ]
    if report.waiting:
        replaced = [
            (table, change.before.get("id", 0))
            for table, stored in report.stored.items()
            for change in stored.changes
            if change.before
        ]
        report.effect = digest_of([as_shown(report), sorted(replaced)])


def will_wait() -> Problem:
    """For a preview."""
    message = Text(
        "this needs a second person: none of it is stored until they approve it",
        "此项变更须经第二人复核，复核通过前全部内容均不生效",
    )
    return Problem(message, code="awaiting_approval")


def hold(actor: Actor, report: ImportReport, request: Mapping[str, Any], reason: str = "") -> None:
    """Put what was tried before a second person. The same request, sent again, finds its proposal waiting."""
    tables = dict.fromkeys(each.table for each in report.waiting)
    payload = {
        "request": request,
        "rights": sorted(actor.rights),
        "effect": report.effect,
        "rows": as_shown(report),
        "counts": {table: len(stored.changes) for table, stored in report.stored.items() if stored.changes},
    }
    same = Proposal.objects.filter(kind=KIND, decision=None, payload__effect=report.effect, payload__request=request)
    fund_ids = {change.fund_id or 0 for table in tables for change in report.stored[table].changes}
    fund = Fund.objects.filter(pk__in=fund_ids).first() if len(fund_ids) == 1 else None
    subject = f"{' '.join(tables)} {report.waiting[0].record}" + (" …" if report.waiting[1:] else "")
    report.approval = same.first() or propose(actor, KIND, subject, payload, fund=fund, reason=reason)
    report.warnings[:] = [awaiting(report.approval), *report.warnings]


def as_shown(report: ImportReport) -> list[dict[str, Any]]:
    """The rows that wait, with their old and new values, as a proposal keeps them."""
    return [
        {
            "table": each.table,
            "record": each.record,
            "cells": [{"column": c.column, "zh": c.title.zh, "old": c.old, "new": c.new} for c in each.cells],
        }
        for each in report.waiting
    ]
