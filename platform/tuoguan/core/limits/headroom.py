"""How far a reading is from its bound, in yuan."""

from decimal import ROUND_FLOOR, Decimal

from tuoguan.core.limits.language import Rule
from tuoguan.core.limits.measure import ratio_of
from tuoguan.core.limits.portfolio import Portfolio
from tuoguan.core.limits.readings import LimitStatus, Reading
from tuoguan.core.limits.tally import tally, value_behind
from tuoguan.core.money import FEN, ZERO

_IN_UNITS = frozenset({"quantity", "votes"})


def headroom(rule: Rule, reading: Reading, portfolio: Portfolio) -> Decimal | None:
    """The room that is left before a reading meets its bound.

    Below zero in a breach. Room that is a number of units is priced at the fund's own value of the subject.
    """
    slack, count = reading.slack, ratio_of(rule, reading.test).count
    if slack is None or reading.unit != "%" or reading.status == LimitStatus.NO_DATA:
        return None
    if not _IN_UNITS.isdisjoint([part.measure for part in count]):
        if not (units := tally(count, rule.per, portfolio).amounts.get(reading.subject)):
            return None
        slack = slack * value_behind(reading.subject, count, rule.per, portfolio) / units
    return slack.quantize(FEN, ROUND_FLOOR) or ZERO
