"""A day that is closed again need not be added to its sisters' again, if it adds just what it did."""

from collections.abc import Iterable, Sequence

from tuoguan.core.limits.breaches import SupervisedDay
from tuoguan.core.limits.headroom import headroom
from tuoguan.core.limits.language import Rule
from tuoguan.core.limits.portfolio import Portfolio
from tuoguan.core.limits.readings import LimitStatus, Reading
from tuoguan.core.limits.supervise import Supervised, rules_across
from tuoguan.core.limits.tally import tally

# Deals and other measures would be worked out of today's facts on both sides, and so would hide a change.
_OF_THE_BOOKS = ("quantity", "votes", "value")


def adds_the_same(before: Portfolio, now: Portfolio, rules: Iterable[Rule]) -> bool:
    """To each sum that these rules ask for."""
    if [each[:2] for each in before.holdings] != [each[:2] for each in now.holdings]:
        return False
    for count, per in {(rule.count, rule.per) for rule in rules}:
        if any(part.source != "holdings" or part.measure not in _OF_THE_BOOKS for part in count):
            return False
        old, new = tally(count, per, before), tally(count, per, now)
        if new.missing or new.unplaced or old.amounts != new.amounts:
            return False
    return True


def still_standing(today: SupervisedDay, readings: Sequence[tuple[str, Reading]]) -> Supervised | None:
    """The fund's earlier readings of its manager rules, with their room at today's values.

    None if one is a breach, whose cause needs the others' holdings, or a share of a sum that prices move.
    """
    rules = rules_across(today, "manager")
    if any(not isinstance(rule.over, str) or rule.only_where_held or rule.binds_only_with for rule in rules.values()):
        return None
    if {key for key, _ in readings} != rules.keys() or any(each.status == LimitStatus.BREACH for _, each in readings):
        return None
    return Supervised([(rules[key], each, headroom(rules[key], each, today.portfolio)) for key, each in readings], ())
