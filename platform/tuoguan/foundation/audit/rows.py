"""Signed digests of imported facts and holdings, a run of rows at a time, made as they are written."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from hashlib import sha256
from itertools import groupby
from typing import Any

from django.apps import apps
from django.db import connection, models

from tuoguan.core.problems import Problem
from tuoguan.foundation.audit.chain import fault, head
from tuoguan.foundation.audit.models import Fingerprint
from tuoguan.foundation.keys.services import Signer
from tuoguan.storage.written import Written, key_column

Run = tuple[int, int]  # the first and last of some consecutive keys

_BELOW_ALL = -(2**63)
_RUNS_AT_ONCE = 500
_RUNS = """
    SELECT min(key), max(key) FROM (
        SELECT key, key - row_number() OVER (ORDER BY key) AS run
        FROM (SELECT DISTINCT {key} AS key FROM {table} WHERE {key} > %s) keys
    ) numbered GROUP BY run, key / {longest} ORDER BY 1
"""
_DIGESTS = """
    SELECT (
        SELECT encode(sha256(convert_to(coalesce(string_agg(ROW({columns})::text, E'\\n' ORDER BY stored.id), ''),
                                        'UTF8')), 'hex')
        FROM {table} stored WHERE stored.{key} BETWEEN run.first AND run.last
    ) FROM unnest(%s::bigint[], %s::bigint[]) WITH ORDINALITY run(first, last, place) ORDER BY run.place
"""


def fingerprinted_models() -> list[type[models.Model]]:
    return [model for model in apps.get_models() if key_column(model)]


def fingerprint_rows(written: Written) -> None:
    """Call it in the transaction that wrote them."""
    model, printed, signer = written.model, written.printed, Signer()
    keys = None if written.keys is None else set(written.keys).difference(printed)
    runs = _stored_runs(model, written.after) if keys is None else _runs_of(model, keys)
    columns = [str(field.column) for field in model._meta.concrete_fields]
    digests = dict(zip(runs, _digests(model, columns, runs), strict=True))
    for first, last in _runs_of(model, printed):
        digests[first, last] = sha256("\n".join(printed[key] for key in range(first, last + 1)).encode()).hexdigest()
    made = [
        Fingerprint(table=model._meta.db_table, first=first, last=last, columns=columns, digest=digest)
        for (first, last), digest in digests.items()
    ]
    for fingerprint in made:
        fingerprint.signature = signer.sign(*fingerprint.signed_parts)
    Fingerprint.objects.bulk_create(made, batch_size=_RUNS_AT_ONCE)


def row_faults() -> Iterator[Problem]:
    signer, counted = Signer(), set()
    for model in fingerprinted_models():
        by_columns: dict[tuple[str, ...], list[Fingerprint]] = defaultdict(list)
        for each in Fingerprint.objects.filter(table=model._meta.db_table).order_by("first").iterator():
            # One that is not signed vouches for nothing, and its rows are then reported as strays.
            if signer.has_signed(each.signature, *each.signed_parts):
                by_columns[tuple(each.columns)].append(each)
                counted |= {each.signature} if each.counted else set()
        for columns, fingerprints in by_columns.items():
            yield from _changed(model, columns, fingerprints)
        yield from _strays(model, sorted((each.first, each.last) for same in by_columns.values() for each in same))
    if (lost := head().fingerprints - len(counted)) > 0:
        yield fault(f"fingerprints of rows are missing or altered: {lost}", f"{lost} 条数据指纹缺失或被改动")


def _changed(model: type[models.Model], columns: Sequence[str], fingerprints: list[Fingerprint]) -> Iterator[Problem]:
    runs = [(each.first, each.last) for each in fingerprints]
    for fingerprint, digest in zip(fingerprints, _digests(model, columns, runs), strict=True):
        if digest != fingerprint.digest:
            where = _place(model, fingerprint.first, fingerprint.last)
            yield fault(f"{where}: a row has been edited, added or removed", f"{where}：有数据被改动、添加或删除")


def _strays(model: type[models.Model], covered: Sequence[Run]) -> Iterator[Problem]:
    """The rows that no fingerprint covers. Both lists of runs are in order."""
    remaining, reached = iter(covered), _BELOW_ALL
    upcoming = next(remaining, None)
    for first, last in _stored_runs(model, _BELOW_ALL):
        reached = max(reached, first - 1)
        while upcoming and upcoming[0] <= reached + 1:
            reached, upcoming = max(reached, upcoming[1]), next(remaining, None)
        if reached < last:
            where = _place(model, reached + 1, min(last, upcoming[0] - 1) if upcoming else last)
            yield fault(f"{where}: not written by Tuoguan", f"{where}：不是由本系统写入的数据")


def _place(model: type[models.Model], first: int, last: int) -> str:
    return f"{model._meta.db_table}, {key_column(model)} {first}" + (f"–{last}" if last > first else "")


def _longest_run(model: type[models.Model]) -> int:
    """It bounds the text that is hashed at once, and the search for a row that has changed."""
    return 5000 if key_column(model) == "id" else 50


def _runs_of(model: type[models.Model], keys: Collection[int]) -> list[Run]:
    longest = _longest_run(model)
    grouped = groupby(enumerate(sorted(keys)), lambda placed: (placed[1] - placed[0], placed[1] // longest))
    return [(run[0][1], run[-1][1]) for run in (list(members) for _, members in grouped)]


def _stored_runs(model: type[models.Model], after: int) -> list[Run]:
    with connection.cursor() as cursor:
        cursor.execute(_RUNS.format(longest=_longest_run(model), **_names(model)), [after])
        return cursor.fetchall()


def _digests(model: type[models.Model], columns: Sequence[str], runs: Sequence[Run]) -> Iterator[str]:
    listed = ", ".join(f"stored.{connection.ops.quote_name(column)}" for column in columns)
    statement = _DIGESTS.format(columns=listed, **_names(model))
    for start in range(0, len(runs), _RUNS_AT_ONCE):
        firsts, lasts = zip(*runs[start : start + _RUNS_AT_ONCE], strict=True)
        with connection.cursor() as cursor:
            cursor.execute(statement, [list(firsts), list(lasts)])
            found = cursor.fetchall()
        yield from (digest for (digest,) in found)


def _names(model: type[models.Model]) -> dict[str, Any]:
    return {"table": connection.ops.quote_name(model._meta.db_table), "key": key_column(model)}
