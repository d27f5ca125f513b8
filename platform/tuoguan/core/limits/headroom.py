"""How far a reading is from its bound, in yuan."""

from decimal import ROUND_FLOOR, Decimal
from functools import lru_cache

from tuoguan.core.limits.language import Rule
from tuoguan.core.limits.measure import ratio_of
from tuoguan.core.limits.portfolio import Portfolio
from tuoguan.core.limits.readings import LimitStatus, Reading
from tuoguan.core.limits.sum_terms import Part
from tuoguan.core.limits.tally import tally
from tuoguan.core.money import FEN, ZERO


def headroom(rule: Rule, reading: Reading, portfolio: Portfolio) -> Decimal | None:
    """The room that is left before a reading meets its bound.

    Below zero in a breach. Room that is a number of units is priced at the fund's own value of the subject.
    """
    slack, count = reading.slack, ratio_of(rule, reading.test).count
    if slack is None or reading.unit != "%" or reading.status == LimitStatus.NO_DATA:
        return None
    if (at_value := _at_value(count)) is not None:
        if not (units := tally(count, rule.per, portfolio).amounts.get(reading.subject)):
            return None
        slack = slack * tally(at_value, rule.per, portfolio).amounts[reading.subject] / units
    return slack.quantize(FEN, ROUND_FLOOR) or ZERO


@lru_cache(maxsize=4096)
def _at_value(count: tuple[Part, ...]) -> tuple[Part, ...] | None:
    """None unless it counts units."""
    if not any(part.measure in ("quantity", "votes") for part in count):
        return None
    return tuple(part.model_copy(update={"measure": "value"}) for part in count)
