"""What is kept of a fund's day until all its manager's funds have been counted."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from tuoguan.core.limits.breaches import SupervisedDay
from tuoguan.core.limits.portfolio import Portfolio
from tuoguan.core.limits.supervise import Supervised
from tuoguan.core.state import State


@dataclass(slots=True)
class Counted:
    """It holds on to neither of the fund's states."""

    portfolio: Portfolio
    as_of: date
    portfolio_from: Callable[[State], Portfolio]  # had its books been others
    today: SupervisedDay | None = None  # if the day is to be measured
    own: Supervised | None = None  # its own rules, if the day has just been computed
