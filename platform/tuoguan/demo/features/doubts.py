"""A broker's file comes late, with far too much commission. Its day is closed again, and the close doubts it."""

from tuoguan.demo.steps import STEPS, DemoBank, Step
from tuoguan.foundation.intake.services import import_files
from tuoguan.workflows.closing.reopening import reopen
from tuoguan.workflows.closing.services import close_funds


def _take_in_a_late_trade(demo: DemoBank) -> None:
    fund, day = demo.funds["equity_sector"], demo.last_day
    import_files(demo.operator, demo.story.late_trades())
    reopen(demo.operator, day, [fund.code], "补录交易")
    close_funds(demo.operator, day, [fund.code])


def _name_the_senders(demo: DemoBank) -> None:
    rows = (
        f"{fund.code},{file}" for fund in demo.funds.values() for file in ("trades,澄江证券", "registrar,青岚登记结算")
    )
    demo.load(expected="\n".join(["fund,expected_file,sender", *rows]))


STEPS.add(Step(10, _take_in_a_late_trade), Step(10, _name_the_senders))
