"""How the simulated managers' bills are paid: on instructions, or in the history before those, on their due days."""

from collections.abc import Sequence
from datetime import date

from strawberry.utils.str_converters import to_snake_case

from tuoguan.core.payments.findings import InstructionStatus
from tuoguan.foundation.intake.services import import_files
from tuoguan.payments.instructions.batches import copy_of, make_batch, mark_sent
from tuoguan.payments.instructions.execution import execute_due
from tuoguan.payments.instructions.models import Instruction
from tuoguan.payments.instructions.review import approve
from tuoguan.readers.files import InputFile
from tuoguan.runtime.policy import Actor
from tuoguan_simulator.books.dues import FEES, Cause
from tuoguan_simulator.senders.bills import Bill
from tuoguan_simulator.senders.formats import Row, delimited
from tuoguan_simulator.world.bank import read_orders
from tuoguan_simulator.world.world import World


def costs_paid(paid: Sequence[tuple[date, Bill]]) -> dict[str, bytes]:
    """The fees and expenses among these, as a file of `payments`. The books settle all other sums by themselves."""
    rows = [
        {
            "ref": f"FK{number:04}",
            "fund": bill.fund.code,
            "date": day,
            "kind": bill.due.cause,
            "class": "C" if bill.due.cause is Cause.SALES_SERVICE_FEE else None,
            "amount": bill.amount,
        }
        for number, (day, bill) in enumerate(paid, 1)
        if bill.due.cause in (*FEES, Cause.EXPENSE)
    ]
    return {"payments.csv": delimited(rows)} if rows else {}


def pay_on_instructions(world: World, bills: Sequence[Bill], operator: Actor, reviewer: Actor) -> None:
    """The managers instruct, the staff approve and execute, and the simulated bank pays what the batch says.

    One that a check stops, as for a limit that the day's prices have broken, stays unpaid on the board.
    """
    day = world.today.day
    by_ref = {f"HK{number:03}": bill for number, bill in enumerate(bills, 1)}
    rows = [_instruction(ref, bill, day) for ref, bill in by_ref.items()]
    import_files(operator, [InputFile(f"划款指令_{day:%Y%m%d}.csv", delimited(rows))])
    for accepted in Instruction.objects.filter(status=InstructionStatus.ACCEPTED).order_by("pk"):
        approve(reviewer, accepted.pk)
    if InstructionStatus.EXECUTED not in [each.instruction.status for each in execute_due(operator, on=day)]:
        return
    batch = mark_sent(operator, make_batch(operator).pk)
    for order in read_orders(copy_of(batch).content.decode()):
        bill = by_ref[order.ref]
        world.pay(bill.fund, bill.due, order.amount, bill.purpose, order.payment_id)


def _instruction(ref: str, bill: Bill, day: date) -> Row:
    elements = {to_snake_case(name): value for name, value in bill.elements(day).items()}
    return {"ref": ref, "fund": bill.fund.code, "received_at": f"{day} 09:00", **elements}
