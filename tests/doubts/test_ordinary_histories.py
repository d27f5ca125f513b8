from decimal import Decimal

from tests.support.books import exported
from tuoguan.demo.building import fill_bank


def test_the_demos_ordinary_days_raise_only_the_doubt_that_it_plants_and_give_the_simulators_navs(bank):
    story = fill_bank(10).story

    (late,) = (trade for trade in story.world.today.trades if trade.fund.code == "900002")
    assert [(row["code"], row["subject"]) for row in exported("doubts")] == [("trade_fees", late.ref)]
    ours = {(row["fund"], row["class"], row["date"]): Decimal(row["net_assets"]) for row in exported("nav")}
    days = [story.plan.take_on, *story.plan.days]
    assert ours == {
        (nav.fund.code, nav.share_class, str(day)): nav.net_assets
        for day in days
        for nav in story.world.navs(day)
        if (nav.fund.code, day) != ("900006", days[-1])  # which waits for a price
    }
