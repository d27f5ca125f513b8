"""What a manager holds at other custodians is priced as its most recently closed fund here prices it."""

from decimal import Decimal

import pytest

from tests.support.books import AUDITOR, MANAGER, close, exported, load, terms
from tuoguan.foundation.funds.models import Fund
from tuoguan.oversight.supervision.explanations import ExplainedDay

MONDAY, TUESDAY = "2025-03-03", "2025-03-04"
FUNDS = ("000001", "000002")


@pytest.mark.parametrize("ahead", FUNDS)
def test_a_sister_that_is_behind_does_not_price_it(bank, ahead):
    rows = ("position,110001.OF,,100000,100000", "cash,,,,900000", "units,,A,1000000,1000000")
    load(
        **{f"terms{code}": terms(code, "fof") for code in FUNDS},
        instruments="instrument,kind,issuer,fund_category\n110001.OF,fund,甲基金,bond",
        navs=f"date,instrument,nav\n{MONDAY},110001.OF,1\n{TUESDAY},110001.OF,1.02",
        size=f"instrument,as_of,fund_net_assets\n110001.OF,{MONDAY},6100000",
        elsewhere=f"manager,as_of,portfolio,instrument,quantity\n{MANAGER},{MONDAY},fund_of_funds,110001.OF,1000000",
        opening="\n".join(
            ["fund,date,item,instrument,class,quantity,amount", *(f"{c},{MONDAY},{row}" for c in FUNDS for row in rows)]
        ),
    )
    close(MONDAY)
    close(TUESDAY, ahead)

    (stored,) = exported("limits", rule="manager-target-fund-max")
    assert (Decimal(stored["numerator"]), stored["status"]) == (102_000 + 100_000 + 1_020_000, "breach")
    (explained,) = ExplainedDay(AUDITOR, Fund.objects.get(code=ahead)).explain("manager-target-fund-max")
    assert not explained.changed_since
