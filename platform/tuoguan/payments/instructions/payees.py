"""Take in a fund's payees, confirm them, and read back those that are in force."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django.db.models import QuerySet

from tuoguan.core.payments import payees as core
from tuoguan.core.payments.kinds import InstructionKind
from tuoguan.core.problems import refusal
from tuoguan.core.sections.accounts import AccountKind
from tuoguan.foundation.approvals.services import propose
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.intake.context import ImportContext
from tuoguan.foundation.intake.importable import Incoming, Stored, Values
from tuoguan.foundation.intake.services import enter_rows
from tuoguan.foundation.intake.versions import store_versions
from tuoguan.oversight.accounts.services import open_on
from tuoguan.payments.instructions.models import Instruction, Payee, PayeeConfirmation
from tuoguan.payments.instructions.tables import PAYEES
from tuoguan.runtime.policy import Actor
from tuoguan.storage.prepared import prepared

CONFIRMATION = "payee"
_PAID_TO_THE_REGISTRAR = (InstructionKind.REDEMPTION, InstructionKind.DISTRIBUTION)


def store_payees(rows: Sequence[Incoming], context: ImportContext) -> Stored:
    stored = store_versions(Payee, rows, context.problems)
    for change in stored.changes:
        payee = _latest(change.row.values)
        standing = [_summary(each) for each in in_force(payee.fund_id) if each.kind == payee.kind]
        payload = {"payee": payee.pk, "old": standing, "new": _summary(payee)}
        propose(context.actor, CONFIRMATION, str(payee), payload, fund=payee.fund)
    return stored


def _summary(payee: Payee) -> dict[str, object]:
    return {name: getattr(payee, name) for name in ("kind", "name", "account", "bank", "bank_code", "void")}


def submit_payee(actor: Actor, fund: Fund, row: Mapping[str, object]) -> Payee:
    """`row` is by the table's columns. It waits for a reviewer, unless it is on record as it stands."""
    stored = enter_rows(actor, PAYEES.name, [{**row, "fund": fund.code}], PAYEES.title.zh).stored[PAYEES.name]
    return _latest(next(iter(stored.rows[Payee].values())).values)


def _latest(values: Values) -> Payee:
    key = {name: values[name] for name in Payee.key_fields}
    return Payee.objects.latest_versions().select_related("fund").get(**key)


def confirm(actor: Actor, payee_id: int) -> None:
    """Called by the approval, which has seen to it that this is a second person."""
    payee = Payee.objects.latest_versions().filter(pk=payee_id).first()
    if payee is None:
        raise refusal(
            "the payee has been corrected since; reject this one", "该收款人已被更正，请驳回本事项", code="stale"
        )
    PayeeConfirmation.objects.create(payee=payee, confirmed_by=actor.name)


def in_force(fund_id: int) -> list[Payee]:
    """Of each payee, the last version that was confirmed."""
    confirmed = _confirmed(fund_id)
    return [each for each in {(each.kind, each.account): each for each in confirmed}.values() if not each.void]


def load_payees(fund_id: int, day: date) -> Mapping[str, list[core.Payee]]:
    """By kind of payment. Holders' money with no payee of its own goes to the registrar's clearing account."""
    known: dict[str, list[core.Payee]] = defaultdict(list)
    for each in in_force(fund_id):
        known[each.kind].append(core.Payee(each.name, each.account, each.bank_code))
    accounts = [core.Payee("", *row) for row in _clearing_accounts(fund_id, day)]
    for kind in _PAID_TO_THE_REGISTRAR:
        known[kind] = known[kind] or accounts
    return known


@prepared
def _confirmed(fund_id: int) -> QuerySet[Payee]:
    return Payee.objects.filter(fund=fund_id, confirmation__isnull=False).order_by("version")


@prepared
def _clearing_accounts(fund_id: int, day: date) -> QuerySet[Any]:
    return open_on(day).filter(fund=fund_id, kind=AccountKind.REGISTRAR_CLEARING).values_list("number", "bank_code")


def payee_of(instruction: Instruction) -> core.Payee:
    text = instruction.text
    return core.Payee(text.payee_name, text.payee_account, text.payee_bank_code)
