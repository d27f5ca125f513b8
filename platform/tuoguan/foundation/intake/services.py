"""Import files: all of them, or, if anything is wrong, none."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from django.db import transaction
from django.db.models import QuerySet

from tuoguan.core.problems import Place, Problem, Refusal, refusal
from tuoguan.core.text import Text, chinese
from tuoguan.foundation import validation
from tuoguan.foundation.audit.trail import record
from tuoguan.foundation.documents.models import DocumentKind, DocumentVersion
from tuoguan.foundation.documents.store import describe_file, keep_content
from tuoguan.foundation.intake.after_import import AFTER_IMPORT, Imported
from tuoguan.foundation.intake.completion import checked_rows
from tuoguan.foundation.intake.context import ImportContext
from tuoguan.foundation.intake.gate import TERMS, find_waiting, hold, table_title, will_wait
from tuoguan.foundation.intake.importable import (
    WHOLE_FILES,
    Importable,
    Stored,
    WholeFile,
    importables,
)
from tuoguan.foundation.intake.imported_files import list_files
from tuoguan.foundation.intake.models import ImportedFile
from tuoguan.foundation.intake.plugin_readers import is_read_by_plugin
from tuoguan.foundation.intake.reading import tables_in
from tuoguan.foundation.intake.replacement import Replacement
from tuoguan.foundation.intake.report import ImportReport, Recognised
from tuoguan.foundation.intake.resending import likenesses, resending_warnings
from tuoguan.foundation.intake.suspicions import lone_matches, suspicions
from tuoguan.foundation.intake.terms_import import store_terms
from tuoguan.foundation.intake.versions import store_versions
from tuoguan.foundation.intake.wording import with_headings
from tuoguan.readers.archives import unpacked
from tuoguan.readers.files import InputFile
from tuoguan.readers.tables import Rows
from tuoguan.readers.terms import looks_like_terms
from tuoguan.readers.typed import as_written, typed_rows
from tuoguan.runtime.collector import collector_paused
from tuoguan.runtime.policy import Actor, Right
from tuoguan.storage.facts import Fact
from tuoguan.storage.locks import FACTS, lock
from tuoguan.storage.prepared import prepared
from tuoguan.storage.statistics import analyse_after_commit

Progress = Callable[[str], None]
Replacing = bool | ImportedFile  # the file whose place the import takes; if just true, it is found by comparing


@transaction.atomic
def import_files(
    actor: Actor,
    files: Sequence[InputFile],
    *,
    fund: str | None = None,
    progress: Progress | None = None,
    replacing: Replacing = False,
    checked: bool = False,
) -> ImportReport:
    """If any change needs a second person and is not `checked`, nothing is stored, and the report has an `approval`."""
    report = _Import(actor, fund, progress, checked=checked).of_files(files, replacing, commit=True)
    if report.problems:
        raise Refusal(report.problems)
    if report.waiting and not checked:
        kept = []
        for file in report.files:
            version = _version_of(actor, file)
            keep_content(version, file.content)
            kept.append(["".join(filter(str.isprintable, file.name)), version.pk])
        named = replacing.pk if isinstance(replacing, ImportedFile) else None
        hold(actor, report, {"files": kept, "fund": fund, "replace": bool(replacing), "replaced_file": named})
    return report


def preview_import(
    actor: Actor, files: Sequence[InputFile], *, fund: str | None = None, replacing: Replacing = False
) -> ImportReport:
    """What importing would do, with every problem in the report. Nothing is stored."""
    report = _Import(actor, fund, None).of_files(files, replacing, commit=False)
    report.warnings[:0] = [will_wait()] if report.waiting else []
    return report


@transaction.atomic
def enter_rows(
    actor: Actor,
    table: str,
    rows: Sequence[Mapping[str, object]],
    title: str = "",
    *,
    overwrite: bool = True,
    corrects: Fact | None = None,
    checked: bool = False,
) -> ImportReport:
    """Store rows that were typed in or sent through the API, with a file's checks, and keep them as evidence.

    Without `overwrite`, a key that is taken is refused. One row that `corrects` a fact may give it another date.
    Rows may wait for a second person, as a file's do.
    """
    if table not in importables() or importables()[table].by_reader_only:
        raise refusal(f"there is no table {table!r}", f"没有 {table!r} 表", code="not_found", field="table")
    read, evidence = typed_rows(importables()[table].table, rows, title or table)
    work = _Import(actor, None, None, overwrite=overwrite, corrects=corrects, checked=checked)
    report = work.of_typed_rows(read, evidence)
    if report.problems:
        raise Refusal(replace(problem, field=problem.field or problem.place.column) for problem in report.problems)
    if report.waiting and not checked:
        request = {
            "table": table,
            "rows": [{name: as_written(value) for name, value in row.items()} for row in rows],
            "title": title,
            "overwrite": overwrite,
            "corrects": f"{corrects._meta.model_name}:{corrects.pk}" if corrects else "",
        }
        hold(actor, report, request)
    return report


def _version_of(actor: Actor, file: InputFile) -> DocumentVersion:
    digest = hashlib.sha256(file.content).hexdigest()
    return next(iter(_imported_before(digest)), None) or describe_file(actor, file, DocumentKind.IMPORT)


@prepared
def _imported_before(digest: str) -> QuerySet[DocumentVersion]:
    return DocumentVersion.objects.filter(sha256=digest, document__kind=DocumentKind.IMPORT).order_by("pk")[:1]


class _Import:
    def __init__(
        self,
        actor: Actor,
        fund: str | None,
        progress: Progress | None,
        *,
        overwrite: bool = True,
        corrects: Fact | None = None,
        checked: bool = False,
    ) -> None:
        actor.require(Right.SUBMIT)
        self.checked = checked
        self.whole_files: list[InputFile] = []
        self.context = ImportContext(actor, fund)
        self.report = ImportReport(problems=self.context.problems, warnings=self.context.warnings)
        self.progress = progress or (lambda _: None)
        self.overwrite, self.corrects = overwrite, (type(corrects), corrects.pk) if corrects else None
        self.evidence: dict[DocumentVersion, InputFile] = {}

    @collector_paused()
    @transaction.atomic
    def of_files(self, files: Sequence[InputFile], replacing: Replacing, *, commit: bool) -> ImportReport:
        lock(FACTS)
        self.context.dry_run = not commit
        claimed = self._read_all(files)
        self._store_tables()
        for whole, file in claimed:
            self.whole_files.append(file)
            self._store_whole(whole, file)
        if not self.report.problems:
            sources = {version: file.name for version, file in self.evidence.items()}
            self._hold_against_earlier_files(sources, replacing)
            list_files(self.context.actor, sources, self.report.stored.values())
        return self._finish(files, commit=commit, typed=False)

    @transaction.atomic
    def of_typed_rows(self, tables: Sequence[Rows], evidence: InputFile) -> ImportReport:
        lock(FACTS)
        self._accept(evidence, tables)
        self._store_tables()
        return self._finish([evidence], commit=True, typed=True)

    def _hold_against_earlier_files(self, sources: Mapping[DocumentVersion, str], replacing: Replacing) -> None:
        actor, replacement = self.context.actor, Replacement(self.report, sources, self.context)
        if isinstance(replacing, ImportedFile):
            replacement.of_file(validation.found(ImportedFile.objects.all(), actor, replacing.pk))
        else:
            found = [each for stored in self.report.stored.values() for each in likenesses(actor, stored, replacing)]
            if replacing:
                replacement.of_likenesses(found)
            else:
                self.report.warnings += resending_warnings(found)
                self.report.warnings += [each for one in self.report.stored.values() for each in lone_matches(one)]
        replacement.carry_out()

    def _finish(self, files: Sequence[InputFile], *, commit: bool, typed: bool) -> ImportReport:
        if not self.report.problems:
            for stored in self.report.stored.values():
                self.report.warnings += suspicions(stored, typed=typed)
            self._find_waiting(keyed=typed)
            AFTER_IMPORT.run(Imported(self.report.stored, self.context))
        for found in (self.report.problems, self.report.warnings):
            found[:] = with_headings(found, {each.label: each.table for each in self.report.recognised})
        if self.report.problems or not commit or (self.report.waiting and not self.checked):
            transaction.set_rollback(True)
            return self.report
        analyse_after_commit()
        for version, file in self.evidence.items():
            keep_content(version, file.content)
        if changed := {name: len(stored.changes) for name, stored in self.report.stored.items() if stored.changes}:
            record(self.context.actor, "files.imported", ", ".join(file.name for file in files)[:1000], **changed)
        return self.report

    def _find_waiting(self, *, keyed: bool) -> None:
        find_waiting(self.context.actor, self.report, keyed=keyed)
        # A register or a package is kept only sealed, so it cannot wait among other files.
        message = Text(
            "other files here need a second person; import this one by itself", "其他文件须经复核，请单独导入此文件"
        )
        if self.report.waiting:
            self.report.problems += [Problem(message, Place(file.name)) for file in self.whole_files]

    def _keep(self, file: InputFile) -> DocumentVersion:
        version = _version_of(self.context.actor, file)
        self.evidence.setdefault(version, file)
        return version

    def _store_terms(self, files: Sequence[InputFile]) -> None:
        if files:
            self.context.actor.require(Right.OPERATE)
            self.report.recognised += [Recognised(file.name, TERMS, 1) for file in files]
            self.report.stored[TERMS] = store_terms([(file, self._keep(file)) for file in files], self.context)

    def _read_all(self, files: Sequence[InputFile]) -> list[tuple[WholeFile, InputFile]]:
        """Store the terms and read the tables. Returns the files that an app will store by itself."""
        claimed, terms, others = [], [], []
        try:
            self.context.files = self.report.files = unpacked(files, is_read_by_plugin)
        except Refusal as refused:
            self.report.problems += refused.problems
        for file in self.context.files:
            if whole := next((each for each in WHOLE_FILES if each.claims(file, self.context)), None):
                claimed.append((whole, file))
            elif looks_like_terms(file):
                terms.append(file)
            else:
                others.append(file)
        self._store_terms(terms)
        for file in others:
            self.progress(file.name)
            try:
                self._accept(file, tables_in(file, self.context))
            except Refusal as refused:
                self.report.problems += refused.problems
        self.context.forget_sheets()  # storing needs their memory
        return claimed

    def _store_whole(self, whole: WholeFile, file: InputFile) -> None:
        self.progress(file.name)
        self.context.dry_run |= bool(self.report.problems)
        try:
            stored = whole.store(file, self.context)
        except Refusal as refused:
            self.report.problems += refused.problems
            return
        self.report.recognised.append(
            Recognised(file.name, whole.name, stored.new + stored.corrected + stored.unchanged)
        )
        self.report.add(whole.name, stored)

    def _accept(self, file: InputFile, tables: Sequence[Rows]) -> None:
        source = self._keep(file)
        for rows in tables:
            self.report.recognised.append(Recognised(rows.label, rows.table, len(rows.rows), rows.meanings))
            self.report.problems += rows.problems
            for row in rows.refused:
                self.context.note_refused(rows.table, row.values)
            self.report.warnings += rows.warnings
            if self.context.actor.may(importables()[rows.table].right):
                self.context.read[rows.table].append((rows, source))
            else:
                message = Text(
                    f"you may not import the table {rows.table}", f"没有导入“{chinese(table_title(rows.table))}”的权限"
                )
                self.report.problems.append(Problem(message, Place(rows.label), "forbidden"))

    def _store_tables(self) -> None:
        for name, importable in importables().items():
            if name in self.context.read:
                self.progress(name)
                self.report.stored[name] = self._store(importable)

    def _store(self, importable: Importable) -> Stored:
        name = importable.table.name
        rows = checked_rows(importable, self.context.read.pop(name), self.context)
        for row in rows:
            row.must_be_new, row.corrects = not self.overwrite, self.corrects
        if importable.store:
            return importable.store(rows, self.context)
        if importable.model:
            return store_versions(importable.model, rows, self.report.problems)
        raise refusal(f"the table {name} has nowhere to be stored", f"{name} 表没有存储位置")
