from decimal import Decimal

from tuoguan.core.money import YUAN
from tuoguan.demo.funds import BOND_INDEX
from tuoguan.demo.steps import STEPS, DemoBank, Step
from tuoguan.foundation.intake.services import import_files

BANK_CHARGE = Decimal("35.00")


def _reconcile(demo: DemoBank) -> None:
    """Everything agrees on the last day, but for a bank charge that the bond index fund's books do not have."""
    story = demo.story
    story.world.accounts[story.funds[BOND_INDEX], YUAN].post(demo.last_day, -BANK_CHARGE, "汇划手续费")
    import_files(demo.operator, story.outside_records())


STEPS.add(Step(80, _reconcile))
