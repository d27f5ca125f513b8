"""The list of imported files, and the stored rows that each gave."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import date
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone

from tuoguan.core.problems import refusal
from tuoguan.foundation.documents.models import DocumentVersion
from tuoguan.foundation.intake.importable import Incoming, Stored, importable_of
from tuoguan.foundation.intake.models import ImportedFile
from tuoguan.runtime.policy import Actor, visible
from tuoguan.storage.facts import Fact

_MAX_ID_DIGITS = 18
_NAMESAKES_SHOWN = 10


def label_of(model: type[Fact]) -> str:
    return model._meta.label_lower


def tables_of(file: ImportedFile) -> list[str]:
    found = (importable_of(model) for model in file.fact_models)
    return list(dict.fromkeys(each.table.name if each else "terms" for each in found))


def list_files(actor: Actor, sources: Mapping[DocumentVersion, str], stored: Iterable[Stored]) -> list[ImportedFile]:
    """Enter the files of an import, each with its name. One that had been withdrawn stands again."""
    rows: dict[int, dict[type[Fact], list[Incoming]]] = defaultdict(lambda: defaultdict(list))
    for each in stored:
        for model, by_key in each.rows.items():
            for row in by_key.values():
                rows[row.source.pk][model].append(row)
    known = {file.source_id: file for file in ImportedFile.objects.filter(source__in=list(sources))}
    files = []
    for source, name in sources.items():
        if source.pk in rows:
            name = "".join(filter(str.isprintable, name))
            file = known.get(source.pk) or ImportedFile(source=source, name=name, rows=0, manager_id=actor.manager_id)
            _describe(file, rows[source.pk])
            file.imported_by, file.imported_at, file.withdrawn_by, file.withdrawn_at = (
                actor.name,
                timezone.now(),
                "",
                None,
            )
            files.append(file)
    for file in (file for file in files if file.pk):
        file.save()
    ImportedFile.objects.bulk_create([file for file in files if not file.pk])
    return files


def _describe(file: ImportedFile, rows: Mapping[type[Fact], list[Incoming]]) -> None:
    days = {file.first_day, file.last_day}
    for model, listed in rows.items():
        days |= {row.values[model.date_field] for row in listed} if model.date_field else set()
        if repeated := {row.repeats for row in listed if row.repeats}:
            file.repeats[label_of(model)] = sorted(repeated.union(file.repeats.get(label_of(model), ())))
    real_days = [day for day in days if day and day != date.min]  # terms that have always applied have no day
    file.first_day, file.last_day = min(real_days, default=None), max(real_days, default=None)
    file.stored_in = sorted({*file.stored_in, *map(label_of, rows)})
    file.rows = max(file.rows, sum(map(len, rows.values())))


def files_of(model: type[Fact], days: Collection[date]) -> QuerySet[ImportedFile]:
    """The files not withdrawn that may have rows of this model on these days, or on any day if none is given."""
    files = ImportedFile.objects.filter(withdrawn_at=None, stored_in__contains=[label_of(model)])
    if days:
        files = files.filter(Q(last_day=None) | Q(first_day__lte=max(days), last_day__gte=min(days)))
    return files.select_related("source").order_by("pk")


def given_by(file: ImportedFile, model: type[Fact]) -> Q:
    """The versions that the file brought or repeated."""
    return Q(source=file.source_id) | Q(pk__in=file.repeats.get(label_of(model), ()))


def standing_rows(actor: Actor, file: ImportedFile, model: type[Fact]) -> QuerySet[Any]:
    rows: Any = visible(model._default_manager.filter(given_by(file, model)), actor)
    return rows.latest_versions().order_by("source_row", "pk")


def imported_file(actor: Actor, named: str, content: bytes | None = None) -> ImportedFile:
    """The one file that has this content, or else this number in the list, or this name."""
    files = visible(ImportedFile.objects.order_by("-pk"), actor)
    if content is not None and (same := files.filter(source__sha256=hashlib.sha256(content).hexdigest()).first()):
        return same
    if named.isascii() and named.isdigit() and len(named) <= _MAX_ID_DIGITS:
        files = files.filter(pk=named)
    else:
        files = files.filter(Q(name=named) | Q(source__file_name=named)) if named.isprintable() else files.none()
    found = list(files[:_NAMESAKES_SHOWN])
    if not found:
        raise refusal(f"no imported file is {named}", f"没有已导入的文件 {named}", code="not_found", field="file")
    if len(found) > 1:
        listed = "; ".join(f"{file.pk} ({timezone.localtime(file.imported_at):%Y-%m-%d %H:%M})" for file in found)
        raise refusal(
            f"several imported files are named {named}; give the number of one: {listed}",
            f"有多个已导入的文件名为 {named}，请指定编号：{listed}",
            code="ambiguous",
            field="file",
        )
    return found[0]
