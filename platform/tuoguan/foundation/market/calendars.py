"""A bank's own calendars: seeded when it is created, and changed by importing rows."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from tuoguan.core.calendars import Calendar, Calendars
from tuoguan.core.extensions import extensions
from tuoguan.foundation.market.models import CalendarDay, DayStatus
from tuoguan.storage.stamps.memory import remembered
from tuoguan_tenants.models import Bank

MARKS = (DayStatus.FROM, DayStatus.PROVISIONAL, DayStatus.CONFIRMED)
Days = Mapping[str, frozenset[date]]  # of one calendar, by status


def seed_bank(bank: Bank) -> None:
    from tuoguan.core.calendar_seed import seed_calendars  # slow to import, and needed only here

    CalendarDay.objects.bulk_create(
        CalendarDay(calendar=name, date=day, status=status, is_mark=status in MARKS)
        for name, calendar in seed_calendars().items()
        for status, days in {
            "closed": calendar.closed_weekdays,
            "open": calendar.open_weekends,
            "from": [calendar.first],
            "confirmed": [calendar.confirmed_through],
            "provisional": [calendar.last] if calendar.is_provisional(calendar.last) else [],
        }.items()
        for day in sorted(days)
    )


@remembered(CalendarDay)
def _stored_days() -> Mapping[str, Days]:
    days: dict[str, dict[str, set[date]]] = defaultdict(lambda: {status: set() for status in DayStatus})
    for name, day, status in CalendarDay.objects.current().values_list("calendar", "date", "status"):
        days[name][status].add(day)
    return {name: {status: frozenset(each) for status, each in by_status.items()} for name, by_status in days.items()}


def load_calendars() -> Calendars:
    days = _stored_days()
    # Rows for a plugin's calendar that the bank does not hold whole are changes to the plugin's days.
    amending = {name for name, by_status in days.items() if name in extensions().calendars and not by_status["from"]}
    whole = {
        name: _calendar(name, by_status)
        for name, by_status in days.items()
        if name not in amending and by_status["confirmed"] | by_status["provisional"]
    }
    return Calendars(whole | {name: _amended(Calendars(whole)[name], days[name]) for name in amending})


def _amended(base: Calendar, days: Days) -> Calendar:
    return replace(
        base,
        last=max({base.last, *days["confirmed"], *days["provisional"]}),
        confirmed_through=max({base.confirmed_through, *days["confirmed"]}),
        closed_weekdays=(base.closed_weekdays | days["closed"]) - days["open"],
        open_weekends=(base.open_weekends | days["open"]) - days["closed"],
    )


def _calendar(name: str, days: Days) -> Calendar:
    ends = days["confirmed"] | days["provisional"]
    first = min(days["from"], default=date(min(ends | days["closed"]).year, 1, 1))
    confirmed = max(days["confirmed"], default=date.min)
    return Calendar(name, first, max(ends), confirmed, days["closed"], days["open"])
