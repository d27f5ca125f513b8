"""Store rows as facts: a new key is added, the same values change nothing, and other values are a new version."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from operator import itemgetter
from typing import Any

from django.db.models import JSONField
from psycopg.types.json import Jsonb

from tuoguan.core.problems import Place, Problem
from tuoguan.core.text import Text
from tuoguan.foundation.intake.importable import Change, Incoming, Key, Stored, Values
from tuoguan.storage.bulk import copy_rows
from tuoguan.storage.facts import Fact, ReferencedFact

MAX_SERIALS_ASKED = 1000  # for more, it is quicker to read the funds' whole days
_LINEAGE = ("id", "version", "replaces", "recorded_at", "source", "source_row")
_NONE: frozenset[str] = frozenset()

History = Sequence[Values]  # the versions stored under one key, oldest first


def ref_key(ref: str) -> str:
    """A reference without the leading zeros that spreadsheets drop."""
    return ref.lstrip("0") if ref.isdigit() else ref


def key_of(model: type[Fact], values: Values) -> Key:
    return _picker(model.key_fields)(values)


@cache
def _picker(names: tuple[str, ...]) -> Callable[[Values], tuple[Any, ...]]:
    return itemgetter(*names) if len(names) > 1 else lambda values: tuple(values[name] for name in names)


def content_fields(model: type[Fact]) -> list[str]:
    """The fields that say what a version holds, and not where it stands or came from."""
    return [field.attname for field in model._meta.fields if field.name not in _LINEAGE]


def add_ref_keys(model: type[Fact], rows: Iterable[dict[str, Any]]) -> None:
    if issubclass(model, ReferencedFact):
        for values in rows:
            values["ref_key"] = ref_key(values["ref"])


def histories(model: type[Fact], keys: Collection[Key], columns: Iterable[str]) -> Mapping[Key, History]:
    """What is stored under these keys, and perhaps under some near them."""
    near = {
        f"{name}__in": {key[at] for key in keys}
        for at, name in enumerate(model.key_fields)
        if name != model.serial_field or len(keys) <= MAX_SERIALS_ASKED
    }
    found: dict[Key, list[Values]] = defaultdict(list)
    for old in versions_of(model, columns, **near):
        found[key_of(model, old)].append(old)
    return dict(found)


def versions_of(model: type[Fact], columns: Iterable[str], *where: Any, **lookups: Any) -> Iterable[Values]:
    """Stored versions, oldest first, each with its key and whether it `is_latest` of its record."""
    rows: Any = model._default_manager.filter(*where, **lookups)
    names = dict.fromkeys(("id", "version", "void", "is_latest", "source_id", *model.key_fields, *columns))
    return rows.marking_latest().order_by("version").values(*names)


def latest_in(history: History) -> Values | None:
    """The version that holds the key now. There is none if a correction has moved the row to another day."""
    return next((old for old in reversed(history) if old["is_latest"]), None)


def store_versions(model: type[Fact], rows: Sequence[Incoming], problems: list[Problem]) -> Stored:
    stored = Stored()
    if not rows:
        return stored
    add_ref_keys(model, (row.values for row in rows))
    columns = list(rows[0].values)
    compared = itemgetter(*(column for column in columns if column not in model.uncompared))
    incoming = stored.rows[model] = _one_for_each_key(model, rows, compared, problems)
    stored.unchanged = len(rows) - len(incoming)
    existing = histories(model, incoming, columns)
    if model.serial_field and not all(row.has_own_serial for row in rows):
        stored.matched = [(model, row) for row in rows if _is_in_another_file(model, row, incoming, existing)]
    changed = []
    for key, row in incoming.items():
        history = existing.get(key, ())
        old = _replaced_by(model, row, latest_in(history) if history else None, problems)
        if old is not None and not old["void"]:
            row.values.update({name: old[name] for name in row.lacking if row.values.get(name, 0) in (None, "")})
        if old is not None and (row.only_if_new or compared(old) == compared(row.values)):
            stored.unchanged += 1
            row.repeats = None if row.only_if_new or old["source_id"] == row.source.pk else old["id"]
        else:
            changed.append((row, old, history))
    in_json = [name for name in columns if isinstance(model._meta.get_field(name), JSONField)]
    cells = _picker(tuple(columns))

    def written() -> Iterator[Sequence[Any]]:
        """Made as they are sent, so that the database indexes some while the next are being made."""
        for row, old, history in changed:
            comes_back = bool(history) and any(compared(each) == compared(row.values) for each in history)
            stored.changes.append(_change(model, row, old, comes_back))
            # A key that a row has moved away from keeps that row's old versions, so the numbers go on from theirs.
            version = 1 + max(old["version"] if old else 0, history[-1]["version"] if history else 0)
            values = row.values | {name: Jsonb(row.values[name]) for name in in_json} if in_json else row.values
            yield (*cells(values), version, old and old["id"], row.source.pk, row.number)

    copy_rows(model, [*columns, "version", "replaces_id", "source_id", "source_row"], written())
    stored.corrected = sum(change.corrects for change in stored.changes)
    stored.new = len(changed) - stored.corrected
    return stored


def _is_in_another_file(
    model: type[Fact], row: Incoming, incoming: Mapping[Key, Incoming], existing: Mapping[Key, History]
) -> bool:
    """Of this import or an earlier one. Two files with the same bytes are one source, and differ only by name."""
    key = key_of(model, row.values)
    if incoming[key].label != row.label:
        return True
    if (old := latest_in(existing.get(key, ()))) is None or old["void"]:
        return False
    return old["source_id"] != row.source.pk or row.source.file_name not in row.label


def _one_for_each_key(
    model: type[Fact], rows: Sequence[Incoming], compared: Callable[[Values], Any], problems: list[Problem]
) -> dict[Key, Incoming]:
    by_key: dict[Key, Incoming] = {}
    for row in sorted(rows, key=lambda row: row.only_if_new):
        first = by_key.setdefault(key_of(model, row.values), row)
        if first is not row and not row.only_if_new and compared(first.values) != compared(row.values):
            other = Place(first.label, first.number).describe()
            key = row.values.get("ref") or " ".join(str(row.values[n]) for n in model.key_fields if n != "fund_id")
            message = Text(
                f"the same key as {other} ({key}), with other values; keep one, or import the correction afterwards",
                f"与 {other.zh} 是同一条记录但内容不同，请只保留一行，或随后单独导入更正",
            )
            problems.append(Problem(message, Place(row.label, row.number), "conflict"))
    return by_key


def _replaced_by(model: type[Fact], row: Incoming, holder: Values | None, problems: list[Problem]) -> Values | None:
    """The version that the row replaces: the one that it says it corrects, or else the holder of its key."""
    meant = row.corrects[1] if row.corrects and row.corrects[0] is model else None
    if holder is not None and holder["id"] == meant:
        return holder
    if holder is not None and not holder["void"] and (row.must_be_new or meant):
        problems.append(key_taken(row, f"{model._meta.model_name}:{holder['id']}"))
    elif meant:
        if moved := latest_in(list(versions_of(model, row.values, pk=meant))):
            return moved
        message = Text("a later version replaces this one", "此版本已被更新的版本取代")
        problems.append(Problem(message, Place(row.label, row.number), "stale"))
    return holder


def key_taken(row: Incoming, by: str = "") -> Problem:
    message = Text(
        "a row with this key is stored already; correct that row, or give this one a key of its own",
        "已存在同一条记录；请更正该记录，或为本条使用其他编号",
    )
    return Problem(message, Place(row.label, row.number), "exists", source=by)


def _change(model: type[Fact], row: Incoming, old: Values | None, comes_back: bool) -> Change:
    first_day: date | None = None
    if model.date_field:
        first_day = min(row.values[model.date_field], (old or row.values)[model.date_field])
    columns = frozenset(name for name, value in row.values.items() if old[name] != value) if old else _NONE
    fund_id, instrument = row.values.get("fund_id"), row.values.get("instrument", "")
    return Change(fund_id, instrument, first_day, old is not None, row, columns, model, old, comes_back)
