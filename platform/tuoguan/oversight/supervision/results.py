"""Store a day's limit results, and read them back."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from operator import attrgetter

from tuoguan.core.limits.bounds import from_unit, in_unit
from tuoguan.core.limits.readings import Reading
from tuoguan.core.limits.supervise import Supervised
from tuoguan.oversight.supervision.models import LimitResult, Measurement
from tuoguan.oversight.supervision.register import Scope
from tuoguan.storage.bulk import copy_records, copy_rows

_AS_READ = ("subject", "status", "warning", "numerator", "denominator", "missing", "partial", "sense", "unit")


@dataclass(frozen=True, slots=True)
class Measured:
    supervised: Supervised
    manager_id: int | None = None
    behind: Mapping[str, str | None] = field(default_factory=dict)
    reported_as_of: date | None = None


def store_results(day: date, measured: Mapping[Scope, Measured]) -> None:
    if not measured:
        return
    earlier = Measurement.objects.latest_versions().filter(date=day, fund__any={fund_id for fund_id, _ in measured})
    replaced = {(old.fund_id, old.across): old for old in earlier}
    headers = [
        Measurement(
            fund_id=fund_id,
            date=day,
            across=across,
            manager_id=each.manager_id,
            behind=each.behind,
            reported_as_of=each.reported_as_of,
            replaces=(old := replaced.get((fund_id, across))),
            version=old.version + 1 if old else 1,
        )
        for (fund_id, across), each in measured.items()
    ]
    copy_records(Measurement, headers)
    copy_rows(
        LimitResult,
        ["measurement_id", "rule", "clause", "percent", "bound", "headroom", *_AS_READ],
        (row for header, each in zip(headers, measured.values(), strict=True) for row in _rows(header, each)),
    )


def _rows(header: Measurement, measured: Measured) -> Iterator[tuple[object, ...]]:
    as_read, pk = attrgetter(*_AS_READ), header.pk
    for rule, reading, headroom in measured.supervised.readings:
        bound = None if reading.bound is None else in_unit(reading.bound, reading.unit)
        yield pk, rule.key, rule.clause, reading.percent, bound, headroom, *as_read(reading)


def stored_readings(measurements: Iterable[Measurement]) -> dict[int, list[tuple[str, Reading]]]:
    """By the id of each measurement, with the key of each reading's rule."""
    readings: dict[int, list[tuple[str, Reading]]] = {each.pk: [] for each in measurements}
    for row in LimitResult.objects.filter(measurement__any=list(readings)).order_by("pk"):
        bound = None if row.bound is None else from_unit(row.bound, row.unit)
        reading = Reading(bound=bound, **{name: getattr(row, name) for name in _AS_READ})
        readings[row.measurement_id].append((row.rule, reading))
    return readings
