"""What follows a close, and its reopening. The steps and their order are in `wiring/`."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Q

from tuoguan.runtime.discovery import Steps
from tuoguan.runtime.policy import Actor


@dataclass(frozen=True, slots=True)
class Closed:
    actor: Actor
    days: Mapping[int, Sequence[date]]  # by fund id, in order, and never empty


AFTER_CLOSE: Steps[Closed] = Steps("a close", wiring="after_close")


@dataclass(frozen=True, slots=True)
class Reopened:
    actor: Actor
    since: Mapping[int, date]  # by fund id, the first day that is open again; never empty

    def days(self, day: str = "date", fund: str = "fund") -> Q:
        """The rows dated on the reopened days or later, given the lookups to their date and their fund."""
        by_day = defaultdict(list)
        for fund_id, first in self.since.items():
            by_day[first].append(fund_id)
        return Q(*(Q(**{f"{fund}__in": ids, f"{day}__gte": first}) for first, ids in by_day.items()), _connector=Q.OR)


AFTER_REOPENING: Steps[Reopened] = Steps("a reopening", wiring="after_reopening")
