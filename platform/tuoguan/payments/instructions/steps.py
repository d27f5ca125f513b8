"""Move an instruction from one status to the next, with all that must go with it."""

from django.db import transaction
from django.db.models import QuerySet

from tuoguan.core.money import plain
from tuoguan.core.payments.findings import REASONS, RESERVING, STATUSES, InstructionStatus
from tuoguan.core.problems import refusal
from tuoguan.core.text import Text
from tuoguan.foundation.approvals.models import Decision
from tuoguan.foundation.approvals.services import propose
from tuoguan.foundation.audit.trail import record
from tuoguan.foundation.documents.letters import Letter, chinese_date, file_letter
from tuoguan.foundation.documents.models import DocumentVersion
from tuoguan.payments.instructions.models import Instruction, InstructionStep
from tuoguan.runtime.clock import today
from tuoguan.runtime.events import Event, announce
from tuoguan.runtime.policy import Actor, Right, visible
from tuoguan.storage.locks import FACTS, lock, lock_managers
from tuoguan.storage.prepared import prepared

APPROVAL = "instruction"


def locked(actor: Actor, instruction_id: int) -> Instruction:
    """The instruction as it stands, under the close's own locks: no import, close or other payment of this
    manager's runs until the transaction ends."""
    found = visible(Instruction.objects.filter(pk=instruction_id), actor)
    if not (managers := list(found.order_by().values_list("fund__manager", flat=True))):
        raise refusal("there is no such instruction", "没有该指令", code="not_found", field="instruction")
    lock(FACTS, shared=True)
    lock_managers(managers)
    return _with_its_text(instruction_id)[0]


@prepared
def _with_its_text(instruction_id: int) -> QuerySet[Instruction]:
    return Instruction.objects.filter(pk=instruction_id).select_related("text", "fund")


def require_status(instruction: Instruction, *allowed: str) -> None:
    if instruction.status not in allowed:
        raise refusal(
            f"instruction {instruction.ref} is {instruction.status}; this needs it to be {' or '.join(allowed)}",
            f"指令 {instruction.ref} 的状态为“{STATUSES[instruction.status].zh}”，不能办理此操作",
            code="wrong_status",
        )


def move_to(actor: Actor, instruction: Instruction, status: str, comment: str = "") -> None:
    changed, instruction.status = instruction.status != status, status
    if status not in (*RESERVING, InstructionStatus.EXECUTED):
        withdraw_approval(instruction)
        instruction.payment_key = ""
    elif status == InstructionStatus.ACCEPTED and instruction.proposal_id is None:
        _ask_for_approval(instruction)
    instruction.save()
    letter = (
        _written_notice(actor, instruction, comment)
        if changed and status in (InstructionStatus.REFUSED, InstructionStatus.SUSPENDED)
        else None
    )
    InstructionStep.objects.create(
        instruction=instruction,
        status=status,
        reasons=instruction.reasons,
        comment=comment,
        letter=letter,
        actor=actor.name,
    )
    record(actor, f"instruction.{status}", instruction, reasons=instruction.reasons, comment=comment)
    detail = {"ref": instruction.ref, "status": status, "reasons": instruction.reasons}
    announce([Event("instruction.status", instruction.fund_id, detail)])


def _ask_for_approval(instruction: Instruction) -> None:
    text = instruction.text
    payload = {
        "instruction": instruction.pk,
        "version": instruction.version,
        "kind": instruction.kind,
        "amount": f"{plain(text.amount)} {text.currency}" if text.amount else "",
        **{name: str(getattr(text, name)) for name in ("pay_date", "payee_name", "payee_account", "payee_bank")},
    }
    # In the name of whoever entered it, even when a close or another's import is what let it through.
    enterer = Actor(instruction.entered_by, frozenset({Right.SUBMIT}), also=frozenset(instruction.handled_by))
    instruction.proposal = propose(
        enterer, APPROVAL, str(instruction), payload, fund=instruction.fund, reason=text.purpose
    )


def renew(instruction: Instruction) -> None:
    """It is another version from here on, and whoever saw the last one has not seen this."""
    withdraw_approval(instruction)
    instruction.version += 1


def withdraw_approval(instruction: Instruction) -> None:
    """An approval is of the instruction as it then stood, so it does not outlive a change."""
    proposal_id, instruction.proposal, instruction.approved_by = instruction.proposal_id, None, ""
    if proposal_id is not None:
        # Afterwards: a reviewer who is deciding it now holds its lock and waits for ours.
        transaction.on_commit(lambda: _take_off_the_queue(proposal_id), robust=True)


# The stored comment, which has no one reader, and its words on a Chinese page.
TAKEN_OFF = Text("The instruction has changed. 指令已变更。", "指令已变更，系统已将其移出复核队列。")


@transaction.atomic
def _take_off_the_queue(proposal_id: int) -> None:
    lock(f"proposal:{proposal_id}")
    withdrawn = {"approved": False, "comment": TAKEN_OFF, "decided_by": "system"}
    Decision.objects.get_or_create(proposal_id=proposal_id, defaults=withdrawn)


def _written_notice(actor: Actor, instruction: Instruction, comment: str) -> DocumentVersion:
    fund, text = instruction.fund, instruction.text
    verdict = "拒绝执行" if instruction.status == InstructionStatus.REFUSED else "暂缓执行"
    grounds = [
        f"{REASONS[each.reason].zh}：{each.message.zh}。" if each.reason else f"{each.message.zh}。"
        for each in instruction.findings
    ]
    paragraphs = [
        f"贵公司就{fund.name}（{fund.code}）发送的第 {instruction.ref} 号指令（事由：{text.purpose}；"
        f"金额：{text.amount:,} {text.currency}；支付日期：{chinese_date(text.pay_date or today())}）已收悉。"
        f"经审核，本行依据托管协议{verdict}该指令，理由如下：",
        *grounds,
        *([comment] if comment else []),
        "请及时核对，更正或撤销该指令，并书面回复本行。",
    ]
    return file_letter(
        actor, Letter(f"关于{verdict}第 {instruction.ref} 号指令的通知", fund.manager.name, paragraphs, today()), fund
    )
