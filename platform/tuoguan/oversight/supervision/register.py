"""The register of breaches while a run of days is supervised."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import asdict, fields, replace
from datetime import date

from tuoguan.core.limits import breaches as core
from tuoguan.oversight.supervision.models import Breach
from tuoguan.runtime.events import Event, announce

_FIELDS = [field.name for field in fields(core.Breach)]
_WORKFLOW = ["notified", "reply_due", "replied", "reported", "waived", "waived_through"]

Scope = tuple[int, str]  # a fund, and whether the rules cover it alone or its manager
Key = tuple[str, str, date]


class BreachRegister:
    """A day can be measured again: the breaches are wound back to its eve and carried forward anew.

    A breach that then opens on another day is still the same row, so that its letters and waiver stay with it.
    """

    def __init__(self, fund_ids: Collection[int], since: date) -> None:
        self._stored: dict[Scope, list[Breach]] = defaultdict(list)
        for row in Breach.objects.filter(fund__any=fund_ids).exclude(closed__lt=since).order_by("opened"):
            self._stored[row.fund_id, row.across].append(row)
        self._first_day: dict[Scope, date] = {}
        self._found: dict[Scope, dict[Key, core.Breach]] = {}

    def open_before(self, scope: Scope, day: date) -> list[core.Breach]:
        if scope in self._found:
            return [breach for breach in self._found[scope].values() if breach.closed is None]
        return [
            replace(
                _as_record(row), closed=None, aggravated=_before(row.aggravated, day), overdue=_before(row.overdue, day)
            )
            for row in self._stored[scope]
            if row.opened < day and not row.withdrawn and not _before(row.closed, day)
        ]

    def update(self, scope: Scope, day: date, breaches: Sequence[core.Breach]) -> None:
        self._first_day.setdefault(scope, day)
        known = self._found.setdefault(scope, {})
        known.update({_key(breach): self._with_notice(scope, breach) for breach in breaches})

    def _with_notice(self, scope: Scope, breach: core.Breach) -> core.Breach:
        """A deadline that a notice has set is not undone by measuring the breach's first day again."""
        if not breach.from_notice or breach.deadline:
            return breach
        notified = (row for row in self._stored[scope] if row.from_notice and row.deadline and _overlaps(row, breach))
        row = next(notified, None)
        return replace(breach, deadline=row.deadline, provisional=row.provisional) if row else breach

    def store(self) -> None:
        changes = _Changes()
        for scope, found in self._found.items():
            changes.settle(scope, self._stored[scope], found, self._first_day[scope])
        Breach.objects.bulk_create(changes.new)
        Breach.objects.bulk_update(
            changes.changed.values(), [*_FIELDS[2:], *_WORKFLOW, "withdrawn", "merged_into"], batch_size=200
        )
        announce([Event(name, row.fund_id, breach_detail(row)) for name, row in changes.events])


class _Changes:
    def __init__(self) -> None:
        self.new: list[Breach] = []
        self.changed: dict[int, Breach] = {}
        self.events: list[tuple[str, Breach]] = []

    def settle(self, scope: Scope, rows: Sequence[Breach], found: dict[Key, core.Breach], first_day: date) -> None:
        stored = {_key(row): row for row in rows}
        lost = [
            row for key, row in stored.items() if key not in found and not row.withdrawn and row.opened >= first_day
        ]
        standing = []
        for key, breach in found.items():
            row = stored.get(key) or next((row for row in lost if _overlaps(row, breach)), None)
            if row is None:
                self._open(scope, breach)
                continue
            if row in lost:
                lost.remove(row)
            self._follow(row, breach)
            standing.append(row)
        for row in lost:
            self._withdraw(row, next((each for each in standing if _overlaps(row, each)), None))

    def _open(self, scope: Scope, breach: core.Breach) -> None:
        row = Breach(fund_id=scope[0], across=scope[1], **asdict(breach))
        self.new.append(row)
        self.events.append(("breach.opened", row))
        self._tell_of_changes(row, None)

    def _follow(self, row: Breach, breach: core.Breach) -> None:
        before = _as_record(row)
        if row.withdrawn or breach != before:
            for name, value in asdict(breach).items():
                setattr(row, name, value)
            row.withdrawn, row.merged_into = False, None
            self.changed[row.pk] = row
            self._tell_of_changes(row, before)

    def _tell_of_changes(self, row: Breach, before: core.Breach | None) -> None:
        for field in ("overdue", "closed"):
            if getattr(row, field) and not getattr(before, field, None):
                self.events.append((f"breach.{field}", row))

    def _withdraw(self, row: Breach, heir: Breach | None) -> None:
        row.withdrawn, row.merged_into = True, heir
        self.changed[row.pk] = row
        if heir:
            if row.waived and not heir.waived:
                heir.waived, heir.waived_through = row.waived, row.waived_through
            for name in _WORKFLOW[:4]:
                setattr(heir, name, getattr(heir, name) or getattr(row, name))
            self.changed[heir.pk] = heir


def _key(breach: Breach | core.Breach) -> Key:
    return breach.rule, breach.subject, breach.opened


def _overlaps(row: Breach, other: Breach | core.Breach) -> bool:
    same = (row.rule, row.subject) == (other.rule, other.subject)
    return same and row.opened < (other.closed or date.max) and other.opened < (row.closed or date.max)


def _before(moment: date | None, day: date) -> date | None:
    return moment if moment is not None and moment < day else None


def _as_record(row: Breach) -> core.Breach:
    return core.Breach(**{name: getattr(row, name) for name in _FIELDS})


def breach_detail(row: Breach) -> dict[str, str | None]:
    dates = {"opened": row.opened.isoformat(), "deadline": row.deadline.isoformat() if row.deadline else None}
    return {"rule": row.rule, "subject": row.subject, "cause": row.cause, **dates}
