"""The close judges only the subjects that may matter, and stores what judging them all would have."""

from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from tests.support.limits import fund, held, percent, rule_of, terms_with, under
from tuoguan.core.limits.manager import ManagerHoldings
from tuoguan.core.limits.measure import measure, worth_keeping

# On and beside the warning level and the bound, with ties.
SHARES = st.sampled_from(["0", "1", "1", "9.4", "9.4999", "9.5", "10", "10.0001", "12"])
SIZES = st.sampled_from([None, Decimal(0), percent(30), percent(100), percent(300)])


@given(st.lists(st.tuples(SHARES, SIZES), min_size=2, max_size=7), st.sampled_from(["issuer-max", "manager-issue-max"]))
def test_leaving_out_the_subjects_far_from_the_bound_changes_nothing_that_is_kept(holdings, key):
    stocks = (
        held("stock", percent(share), f"60000{at}.SH", issuer=f"公司{at}", outstanding=size)
        for at, (share, size) in enumerate(holdings)
    )
    terms = terms_with()
    rule, portfolio = rule_of(terms, key), under(terms, fund(*stocks))
    others = ManagerHoldings([portfolio]).outside(portfolio, rule)

    every, notable = (measure(rule, portfolio, False, others, only=only) for only in (None, ()))

    assert worth_keeping(notable) == worth_keeping(every)
