from decimal import Decimal

from tuoguan.accounting.books.models import Holding
from tuoguan.demo.steps import STEPS, DemoBank, Step
from tuoguan.workflows.restatement.services import propose_restatement


def _correct_a_price(demo: DemoBank) -> None:
    """A target fund corrects its NAV of two days ago, and the restatement waits for a second person."""
    fund, day = demo.funds["fof"], demo.days[-3]
    held = Holding.objects.filter(close__fund=fund, close__date=day, instrument__endswith=".OF").order_by("instrument")[
        0
    ]
    demo.load(corrected_navs=f"date,instrument,nav\n{day},{held.instrument},{(held.price or 0) + Decimal('0.0150')}")
    propose_restatement(demo.operator, day, "目标基金更正了当日份额净值", [fund.code])


STEPS.add(Step(90, _correct_a_price))
