"""Take in authorisation notices, confirm them, and read them back as grants."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from tuoguan.core.payments.authority import Grant
from tuoguan.core.payments.hours import day_of
from tuoguan.core.problems import Place, Problem, refusal
from tuoguan.core.sections.instructions import InstructionTerms
from tuoguan.core.text import Text, name_key
from tuoguan.foundation.approvals.services import propose
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.terms import terms_of
from tuoguan.foundation.intake.context import ImportContext
from tuoguan.foundation.intake.importable import Change, Fault, Incoming, Stored
from tuoguan.foundation.intake.services import enter_rows
from tuoguan.foundation.intake.versions import store_versions
from tuoguan.foundation.market.calendars import load_calendars
from tuoguan.payments.instructions.beginning import begin_instructions
from tuoguan.payments.instructions.models import Authorisation, AuthorisationConfirmation
from tuoguan.payments.instructions.tables import AUTHORISATIONS
from tuoguan.runtime.policy import Actor, Right
from tuoguan.storage.prepared import prepared

CONFIRMATION = "authorisation"


def check_authorisation(values: dict[str, Any], context: ImportContext) -> Iterator[Fault]:
    if values["ends"] and values["ends"] < values["starts"]:
        yield "through", Text("it is before `from`", "早于生效时间")
    if values["confirmed_at"] and not context.actor.may(Right.OPERATE):
        yield "confirmed_at", Text("only the custodian confirms a notice", "授权通知只能由托管人确认")


def store_authorisations(rows: Sequence[Incoming], context: ImportContext) -> Stored:
    """A line with `confirmed_at` records a confirmation already given. Any other waits for a reviewer's.

    Only the console is taken at its word for that. From the admin or the API, a second person vouches for the time.
    """
    stored = store_versions(Authorisation, rows, context.problems)
    begin_instructions({change.row.values["fund_id"] for change in stored.changes})
    for change in stored.changes:
        line = _line_of(change)
        if line.confirmed_at and not context.actor.needs_second:
            AuthorisationConfirmation.objects.create(
                authorisation=line, confirmed_at=line.confirmed_at, confirmed_by=context.actor.name
            )
        else:
            propose(context.actor, CONFIRMATION, str(line), _summary(line) | _in_force(line), fund=line.fund)
        if late := _late_notice(line):
            context.warnings.append(Problem(late, Place(change.row.label, change.row.number, "from")))
    if context.actor.needs_second and (
        claimed := [each.row for each in stored.changes if each.row.values["confirmed_at"]]
    ):
        message = Text(
            f"{len(claimed)} line(s) with a time of confirmation will count once a second person approves",
            f"{len(claimed)} 条已填写确认时间的授权待复核通过后生效",
        )
        context.warnings.append(Problem(message, Place(claimed[0].label), "awaiting_approval"))
    return stored


def submit_notice(actor: Actor, fund: Fund, notice: str, lines: Sequence[Mapping[str, object]]) -> list[Authorisation]:
    """`lines` are by the table's columns. Returns those that are new or corrected."""
    rows = [{**line, "fund": fund.code, "notice": notice} for line in lines]
    stored = enter_rows(actor, AUTHORISATIONS.name, rows, AUTHORISATIONS.title.zh).stored[AUTHORISATIONS.name]
    return [_line_of(change) for change in stored.changes]


def _line_of(change: Change) -> Authorisation:
    key = {name: change.row.values[name] for name in Authorisation.key_fields}
    return Authorisation.objects.latest_versions().select_related("fund").get(**key)


def _summary(line: Authorisation) -> dict[str, object]:
    shown = ("sender", "user", "kinds", "limit", "starts", "ends", "confirmed_at", "void")
    return {"authorisation": line.pk} | {name: str(value) for name in shown if (value := getattr(line, name))}


def _in_force(line: Authorisation) -> dict[str, object]:
    old = last_confirmed(line)
    return {"old": _summary(old)} if old else {}


def last_confirmed(line: Authorisation) -> Authorisation | None:
    """The version that stands until this one is confirmed. One in between may have been rejected."""
    key = {name: getattr(line, name) for name in Authorisation.key_fields}
    earlier = Authorisation.objects.filter(**key, version__lt=line.version, confirmation__isnull=False)
    return earlier.order_by("version").last()


def _late_notice(line: Authorisation) -> Text | None:
    """A change of senders should be told ahead. One that was not still takes effect once it is confirmed."""
    if line.version > 1 or not Authorisation.objects.filter(fund=line.fund, starts__lt=line.starts).exists():
        return None
    told = day_of(line.confirmed_at or timezone.now())
    terms = terms_of(line.fund).on(told)
    days = terms.section(InstructionTerms).sender_change_days
    if load_calendars()[terms.heading.working_days].shift(told, days) <= day_of(line.starts):
        return None
    return Text(f"a change of senders needs {days} working days' notice", f"变更被授权人应提前 {days} 个工作日通知")


def confirm(actor: Actor, authorisation_id: int) -> None:
    """Called by the approval, which has seen to it that this is a second person."""
    line = Authorisation.objects.latest_versions().filter(pk=authorisation_id).first()
    if line is None:
        raise refusal(
            "the line has been corrected since; reject this one", "该授权已被更正，请驳回本事项", code="stale"
        )
    confirmed_at = line.confirmed_at or timezone.now()
    AuthorisationConfirmation.objects.create(authorisation=line, confirmed_at=confirmed_at, confirmed_by=actor.name)


@prepared
def _confirmed_lines(fund_id: int) -> QuerySet[Authorisation]:
    lines = Authorisation.objects.filter(fund=fund_id, confirmation__isnull=False)
    return lines.select_related("confirmation").order_by("-version")


def load_grants(fund_id: int) -> dict[str, list[Grant]]:
    """Every confirmed version of every line, by the sender's `name_key`."""
    corrected: dict[tuple[object, ...], datetime] = {}
    grants: dict[str, list[Grant]] = defaultdict(list)
    for line in _confirmed_lines(fund_id):
        key, confirmed = (line.sender, line.kinds, line.starts), line.confirmation.confirmed_at
        if not line.void:
            kinds = frozenset(line.kinds.split())
            grant = Grant(kinds, line.limit, line.user, line.starts, line.ends, confirmed, corrected.get(key))
            grants[name_key(line.sender)].append(grant)
        corrected[key] = min(confirmed, corrected.get(key, confirmed))
    return grants
