"""Take in instructions, by whichever door: a new one, a copy, an amendment or a cancellation."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from tuoguan.core.money import YUAN
from tuoguan.core.payments.findings import FINAL, STATUSES, InstructionStatus
from tuoguan.core.problems import Place, Problem
from tuoguan.core.text import Text
from tuoguan.foundation.intake.context import ImportContext
from tuoguan.foundation.intake.importable import Change, Incoming, Stored
from tuoguan.foundation.intake.versions import key_taken, ref_key
from tuoguan.payments.instructions.beginning import begin_instructions
from tuoguan.payments.instructions.checker import InstructionCheckers
from tuoguan.payments.instructions.models import Instruction, InstructionText
from tuoguan.payments.instructions.steps import move_to, renew
from tuoguan.payments.instructions.tables import INSTRUCTIONS, Illegible
from tuoguan.storage.prepared import prepared

_BLANKS = {column.key: column.blank for column in INSTRUCTIONS.columns}
_NOT_CONTENT = ("ref", "received_at")


def store_instructions(rows: Sequence[Incoming], context: ImportContext) -> Stored:
    """They are judged in the order in which they came, so the first to come has first call on the cash."""
    stored, checkers, now = Stored(), InstructionCheckers(), timezone.now()
    funds = {fund.pk: fund for fund in context.funds.values()}
    for row in rows:
        _tidy(row, now, context)
    _refuse_conflicts(rows, context)
    if context.problems:
        return stored
    begin_instructions({row.values["fund_id"] for row in rows})
    for row in sorted(rows, key=lambda row: (row.values["received_at"], row.values["ref"])):
        key = {name: row.values[name] for name in InstructionText.key_fields}
        instruction = next(iter(_under_key(key["fund_id"], key["ref_key"])), None)
        stored.rows.setdefault(InstructionText, {})[tuple(key.values())] = row
        if instruction is not None and row.must_be_new:
            context.problems.append(key_taken(row))
        elif instruction is not None and _is_copy(row, instruction):
            stored.unchanged += 1
        elif instruction is not None and instruction.status in FINAL:
            context.problems.append(_too_late(row, instruction))
        else:
            stored.changes.append(_change(row, instruction))
            received = _receive(
                row, instruction or Instruction(fund=funds[key["fund_id"]], ref_key=key["ref_key"]), context
            )
            if received.status == InstructionStatus.RECEIVED:
                checkers[received.fund].check(context.actor, received)
    stored.corrected = sum(change.corrects for change in stored.changes)
    stored.new = len(stored.changes) - stored.corrected
    return stored


@prepared
def _under_key(fund_id: int, key: str) -> QuerySet[Instruction]:
    return Instruction.objects.select_related("text", "fund").filter(fund=fund_id, ref_key=key)


def illegible_cells(text: InstructionText) -> dict[str, str]:
    """What could not be read, as it was written."""
    return text.illegible


def _change(row: Incoming, amended: Instruction | None) -> Change:
    before = {name: getattr(amended.text, name) for name in row.values} if amended else None
    columns = frozenset(name for name, value in (before or {}).items() if value != row.values[name])
    return Change(row.values["fund_id"], "", None, amended is not None, row, columns, InstructionText, before)


def _tidy(row: Incoming, now: datetime, context: ImportContext) -> None:
    values = row.values
    illegible = {column: value for column, value in values.items() if isinstance(value, Illegible)}
    for column, value in illegible.items():
        context.warnings.append(Problem(value.message, Place(row.label, row.number, column)))
        values[column] = _BLANKS[column]
    values["illegible"] = {column: value.cell for column, value in illegible.items()}
    values["ref_key"] = ref_key(values["ref"])
    values["currency"] = values["currency"] or ("" if "currency" in illegible else YUAN)
    if isinstance(moment := values["pay_date"], datetime):
        values["pay_date"], values["pay_time"] = moment.date(), values["pay_time"] or moment.time()
    # When it reached the custodian is not the manager's to say.
    if context.actor.manager_id is not None or values["received_at"] is None:
        values["received_at"] = now


def _content(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name not in _NOT_CONTENT}


def _refuse_conflicts(rows: Sequence[Incoming], context: ImportContext) -> None:
    """Two rows of one instruction are an amendment only if it is plain which came later."""
    seen: dict[tuple[object, ...], list[Incoming]] = defaultdict(list)
    for row in rows:
        same = seen[row.values["fund_id"], row.values["ref_key"], row.values["received_at"]]
        if same and _content(same[0].values) != _content(row.values):
            other = Place(same[0].label, same[0].number).describe()
            message = Text(
                f"the same ref and time as {other}, with other values; an amendment has a later received_at",
                f"与 {other.zh} 的编号和接收时间相同但内容不同；更正指令的接收时间应在其后",
            )
            context.problems.append(Problem(message, Place(row.label, row.number), "conflict"))
        same.append(row)


def _is_copy(row: Incoming, instruction: Instruction) -> bool:
    """A row that was seen before never undoes a later amendment, and the same words sent again are no amendment."""
    if row.values["void"] and instruction.status == InstructionStatus.CANCELLED:
        return True
    content, received = _content(row.values), row.values["received_at"]
    for text in InstructionText.objects.filter(fund=instruction.fund_id, ref_key=instruction.ref_key):
        if all(getattr(text, name) == value for name, value in content.items()) and (
            received in (text.received_at, text.received_at.replace(microsecond=0))  # as an export gives it
            or row.source.pk == text.source_id
            or (text.pk == instruction.text_id and received > text.received_at)
        ):
            return True
    return False


def _too_late(row: Incoming, instruction: Instruction) -> Problem:
    status = STATUSES[instruction.status]
    message = Text(
        f"instruction {instruction.ref} is {instruction.status} and cannot be changed; a new payment needs a new ref",
        f"指令 {instruction.ref} {status.zh}，不能更改；新的划款请使用新编号",
    )
    return Problem(message, Place(row.label, row.number, "ref"), "final")


def _receive(row: Incoming, instruction: Instruction, context: ImportContext) -> Instruction:
    earlier = instruction.text if instruction.pk else None
    instruction.text = InstructionText.objects.create(
        **row.values,
        source=row.source,
        source_row=row.number,
        replaces=earlier,
        version=earlier.version + 1 if earlier else 1,
    )
    if earlier:
        renew(instruction)
    instruction.sum_venue, instruction.sum_due = "", None
    instruction.ref, instruction.counts_from = instruction.ref or row.values["ref"], row.values["received_at"]
    instruction.enter_as(context.actor)
    instruction.manager_user = context.actor.name if context.actor.manager_id is not None else ""
    instruction.reasons = instruction.distinct_by = instruction.classified_as = ""
    instruction.notes = []
    move_to(
        context.actor, instruction, InstructionStatus.CANCELLED if row.values["void"] else InstructionStatus.RECEIVED
    )
    return instruction
