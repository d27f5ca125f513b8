"""Set a figure against a rule's bounds and warning levels."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import compress

from tuoguan.core.limits.language import Rule
from tuoguan.core.limits.readings import LimitStatus, Reading
from tuoguan.core.money import ONE, ZERO

_ROOM_FOR_ROUNDING = Decimal("0.999")  # a quotient only chooses what to judge; the judging multiplies out


@dataclass(slots=True)
class Judge:
    """Figures are multiplied out, so that one exactly on a bound passes whatever its quotient would round to."""

    rule: Rule
    building_up: bool
    test: int = 0
    partial: str = ""
    ceiling: Decimal | None = None
    floor: Decimal | None = None
    warn_above: Decimal = ZERO
    warn_below: Decimal = ZERO
    needs: str = ""

    def bind(self, own_bound: Decimal | None = None) -> None:
        """Take up the rule's bounds and warning levels.

        Until this is called, figures are only reported. `own_bound` is that of one of the rule's `also`.
        """
        rule = self.rule
        bound = rule.bound if own_bound is None else own_bound
        self.needs = rule.needs if bound is None else ""
        self.ceiling, self.floor = (bound, rule.floor) if rule.sense == "max" else (None, bound)
        self.warn_above = (self.ceiling or ZERO) * (ONE - rule.warning_margin)
        self.warn_below = (self.floor or ZERO) * (ONE + rule.warning_margin)
        if rule.warning is not None and own_bound is None:
            if self.ceiling is None or (self.floor is not None and 2 * rule.warning < self.floor + self.ceiling):
                self.warn_below = rule.warning
            else:
                self.warn_above = rule.warning

    def read(self, subject: str, numerator: Decimal, denominator: Decimal) -> Reading:
        ceiling, floor, rule = self.ceiling, self.floor, self.rule
        base = denominator if denominator > ZERO else ZERO
        if ceiling is not None and (floor is None or 2 * numerator > (floor + ceiling) * base):
            sense, bound, allowed = "max", ceiling, ceiling * base
            if not ceiling:  # the subject may not be held at all, even at no value, as a future is
                within = not subject and numerator <= 0
            else:
                within = numerator < allowed or (numerator == allowed and not (rule.strict and numerator))
            near = numerator > 0 and numerator >= self.warn_above * base
        elif floor is not None:
            sense, bound, allowed = "min", floor, floor * base
            reached = numerator > allowed or (numerator == allowed and not rule.strict)
            within = reached and (numerator > 0 or not floor)
            near = bool(floor) and numerator <= self.warn_below * base
        else:
            return self._unbound(subject, numerator, denominator)
        status = (
            LimitStatus.OK
            if within
            else LimitStatus.BUILD_UP
            if self.building_up and rule.builds_up(sense, bound)
            else LimitStatus.BREACH
        )
        return Reading(
            subject,
            status,
            numerator,
            denominator,
            sense,
            bound,
            within and near,
            rule.unit,
            "",
            self.partial,
            self.test,
        )

    def notable(self, amounts: dict[str, Decimal], bases: Decimal | Sequence[Decimal | None]) -> dict[str, Decimal]:
        """Those that may be the highest or near a ceiling, or cannot be measured. Under any other bound, all.

        `bases` is what all are shares of, or each one's own, in their order.
        """
        if not self.ceiling or self.floor is not None:
            return amounts
        near = min(self.warn_above, self.ceiling) * _ROOM_FOR_ROUNDING
        if isinstance(bases, Decimal):
            if bases <= 0 or (highest := max(amounts.values())) <= 0:
                return amounts
            least = min(highest, near * bases)
            return {subject: amount for subject, amount in amounts.items() if not ZERO < amount < least}
        shares = [
            amount / base if base is not None and base > ZERO and amount > ZERO else None
            for amount, base in zip(amounts.values(), bases, strict=True)
        ]
        if (top := max(filter(None, shares), default=None)) is None:
            return amounts
        least = min(top, near)
        return dict(compress(amounts.items(), [share is None or share >= least for share in shares]))

    def _unbound(self, subject: str, numerator: Decimal, denominator: Decimal) -> Reading:
        could_fail = numerator or self.rule.sense == "min" or self.rule.binds_only_with
        if self.needs and could_fail:
            return self._blank(subject, "no_data", numerator, self.needs, denominator)
        return self._blank(subject, "ok", numerator, denominator=denominator)

    def nothing_held(self, denominator: Decimal) -> Reading:
        return self._blank("", "ok", ZERO, denominator=denominator)

    def unknown(self, subject: str, fact: str, numerator: Decimal | None = None) -> Reading:
        return self._blank(subject, "no_data", numerator, fact)

    def lacking(self, subject: str, facts: Sequence[str]) -> Reading:
        return self._blank(subject, "no_data").lacking(facts)

    def _blank(
        self,
        subject: str,
        status: str,
        numerator: Decimal | None = None,
        missing: str = "",
        denominator: Decimal | None = None,
    ) -> Reading:
        sense, bound = self.rule.sense, self.floor if self.ceiling is None else self.ceiling
        return Reading(
            subject,
            status,
            numerator,
            denominator,
            sense,
            bound,
            False,
            self.rule.unit,
            missing,
            self.partial,
            self.test,
        )
