from decimal import Decimal

from tuoguan.core.calendars import EXCHANGE
from tuoguan.core.distribution_plans import Plan
from tuoguan.demo.steps import STEPS, DemoBank, Step
from tuoguan.foundation.market.calendars import load_calendars
from tuoguan.payments.distributions.services import submit_plan


def _submit_plans(demo: DemoBank) -> None:
    """One would take the NAV below par, and the other waits for approval."""
    exchange = load_calendars()[EXCHANGE]
    ex_date, pay_date = exchange.shift(demo.last_day, 5), exchange.shift(demo.last_day, 7)
    for per_unit in (Decimal("0.40"), Decimal("0.02")):
        plan = Plan(demo.last_day, ex_date, ex_date, pay_date, {"A": per_unit, "C": per_unit})
        submit_plan(demo.operator, demo.funds["bond_index"], plan)


STEPS.add(Step(70, _submit_plans))
