"""Tell that a file is an earlier one sent again, and what it no longer has."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from operator import itemgetter

from django.db.models import Q

from tuoguan.core.problems import Place, Problem
from tuoguan.core.text import Text
from tuoguan.foundation.intake.corrections import RowNames
from tuoguan.foundation.intake.importable import Incoming, Key, Stored, Values, importable_of
from tuoguan.foundation.intake.imported_files import files_of, label_of
from tuoguan.foundation.intake.models import ImportedFile
from tuoguan.foundation.intake.versions import History, key_of, latest_in, versions_of
from tuoguan.readers.tables import Table
from tuoguan.runtime.policy import Actor, visible
from tuoguan.storage.facts import Fact

# With the day, these say what a file reports on. It says nothing of another fund, account, list or vendor.
_SUBJECT_FIELDS = ("fund_id", "manager_id", "account", "list_name", "vendor", "table")


@dataclass(slots=True)
class Likeness:
    """How a file's rows of one model compare with an earlier file's on the same days."""

    model: type[Fact]
    first: Incoming  # the new file's first row
    earlier: ImportedFile
    shared: int = 0  # keys that both have
    identical: int = 0  # those of them whose values have not changed
    gone: list[Values] = field(default_factory=list)
    renumbered: list[tuple[Incoming, Values]] = field(default_factory=list)

    @property
    def has_same_name(self) -> bool:
        return self.first.source.file_name == self.earlier.source.file_name

    @property
    def has_same_path(self) -> bool:
        return self.first.label.partition(" [")[0] == self.earlier.name

    @property
    def overlaps(self) -> bool:
        return bool(self.shared or self.renumbered)

    @property
    def is_resent(self) -> bool:
        """A file of a few corrections is not, and nor is another sender's that only has the same name."""
        if self.has_same_name:
            # Brokers' programs save every file under one name, so for numbered rows a name alone proves nothing.
            return self.overlaps or (self.has_same_path and not self.model.serial_field)
        is_of_funds = "fund_id" in self.model.key_fields  # vendors' files overlap without being one another
        return is_of_funds and bool(self.identical or self.renumbered or self.shared > max(len(self.gone), 1))

    def warnings(self) -> Iterator[Problem]:
        name_of, earlier = RowNames(), f"{self.earlier.name} (#{self.earlier.pk})"
        if self.renumbered:
            count, row = len(self.renumbered), self.renumbered[0][0]
            new = name_of.of(self.model, [new.values for new, _ in self.renumbered])
            old = name_of.of(self.model, [old for _, old in self.renumbered])
            message = Text(
                f"{count:,} row(s) ({new}) are rows of {earlier} under other serials ({old}), and now count twice. "
                "If this file takes that one's place, import it again with `replace`",
                f"{count:,} 行（{new.zh}）与 {earlier} 中的记录（{old.zh}）仅编号不同，将重复入账。"
                "如本文件用于取代该文件，请选择“替换”重新导入",
            )
            yield Problem(message, Place(row.label, row.number), "renumbered")
        matched = {old["id"] for _, old in self.renumbered}
        if gone := [old for old in self.gone if old["id"] not in matched]:
            names = name_of.of(self.model, gone)
            message = Text(
                f"{len(gone):,} row(s) of {earlier} are not in this file, and still count: {names}. "
                "If this file takes that one's place, import it again with `replace` to withdraw them",
                f"{earlier} 中有 {len(gone):,} 行不在本文件中，但仍然有效：{names.zh}。"
                "如本文件用于取代该文件，请选择“替换”重新导入以撤回这些记录",
            )
            yield Problem(message, Place(self.first.label), "rows_gone")


def likenesses(actor: Actor, stored: Stored, replacing: bool) -> Iterator[Likeness]:
    """Each file of an import against each earlier one of the same table and days that the actor can see."""
    changed = {id(change.row) for change in stored.changes}
    for model, rows in stored.rows.items():
        importable = importable_of(model)
        if importable and importable.may_be_void and not importable.not_withdrawn:
            yield from _Comparison(model, importable.table, rows, changed).run(actor, replacing)


class _Comparison:
    def __init__(self, model: type[Fact], table: Table, rows: Mapping[Key, Incoming], changed: Collection[int]) -> None:
        self.model, self.arriving, self.changed = model, rows, changed
        self.stated = {key: row for key, row in rows.items() if not row.only_if_new and not row.values.get("void")}
        day = [model.date_field] if model.date_field else []
        self.subject_fields = [*day, *(name for name in _SUBJECT_FIELDS if name in model.key_fields)]
        self.days = {row.values[name] for row in self.stated.values() for name in day}
        self.has_serial = bool(model.serial_field)
        self.columns = list(next(iter(rows.values())).values)
        self.content = [name for name in self.columns if name not in ("ref", "ref_key")]
        self.essentials = [name for name in self.content if name not in _details_of(table)]

    def run(self, actor: Actor, replacing: bool) -> Iterator[Likeness]:
        by_source: dict[int, dict[Key, Incoming]] = defaultdict(dict)
        for key, row in self.stated.items():
            by_source[row.source.pk][key] = row
        names = {next(iter(rows.values())).source.file_name for rows in by_source.values()}
        files = visible(files_of(self.model, self.days), actor)
        if "fund_id" not in self.model.key_fields and not replacing:
            files = files.filter(source__file_name__in=names)
        known = list(files) if by_source else []
        if not (earlier := [file for file in known if file.source_id not in by_source]):
            return
        fresh = by_source.keys() - {file.source_id for file in known}
        histories = self._histories(fresh, [file.source_id for file in earlier if file.source.file_name in names])
        held = self._keys_of(earlier, histories)
        files_on: dict[Key, set[ImportedFile]] = defaultdict(set)
        for file, keys in held.items():
            for key in keys:
                files_on[self._subject(histories[key][-1])].add(file)
        for rows in by_source.values():
            subjects = {self._subject(row.values) for row in rows.values()}
            for file in sorted({file for each in subjects for file in files_on[each]}, key=lambda file: file.pk):
                yield self._compare(rows, subjects, file, {key: histories[key] for key in held[file]})

    def _subject(self, values: Values) -> Key:
        return tuple(values[name] for name in self.subject_fields)

    def _histories(self, fresh: Collection[int], namesakes: Collection[int]) -> Mapping[Key, History]:
        where = Q(**{f"{self.model.date_field}__in": self.days}) if self.days else Q()
        if "fund_id" in self.model.key_fields:
            where &= Q(fund__in={row.values["fund_id"] for row in self.stated.values()}) | Q(source__in=namesakes)
        found: dict[Key, list[Values]] = defaultdict(list)
        for version in versions_of(self.model, self.columns, where, ~Q(source__in=fresh)):
            found[key_of(self.model, version)].append(version)
        return found

    def _keys_of(
        self, files: Sequence[ImportedFile], histories: Mapping[Key, History]
    ) -> dict[ImportedFile, list[Key]]:
        """The keys that each file gave a row for."""
        by_source = {file.source_id: [file] for file in files}
        by_version: dict[int, list[ImportedFile]] = defaultdict(list)
        for file in files:
            for pk in file.repeats.get(label_of(self.model), ()):
                by_version[pk].append(file)
        held: dict[ImportedFile, list[Key]] = defaultdict(list)
        for key, history in histories.items():
            live = [version for version in history if not version["void"]]
            for file in {f for v in live for f in (*by_source.get(v["source_id"], ()), *by_version.get(v["id"], ()))}:
                held[file].append(key)
        return held

    def _compare(
        self, rows: Mapping[Key, Incoming], subjects: Collection[Key], file: ImportedFile, theirs: Mapping[Key, History]
    ) -> Likeness:
        found = Likeness(self.model, next(iter(rows.values())), file)
        shared = [rows[key] for key in theirs if key in rows]
        found.shared, found.identical = len(shared), sum(id(row) not in self.changed for row in shared)
        absent = []
        for key, history in theirs.items():
            standing = None if key in self.arriving else latest_in(history)
            # A file that only repeated a row, as an export of everything does, does not answer for it.
            answers = found.has_same_name or any(version["source_id"] == file.source_id for version in history)
            if standing and not standing["void"] and answers:
                absent.append((standing, history))
        within = [(standing, history) for standing, history in absent if self._subject(standing) in subjects]
        if self.has_serial and within:
            new = [row for key, row in rows.items() if key not in theirs]
            pairs = _pairs(new, within, itemgetter(*(self.essentials if found.has_same_name else self.content)))
            # Equal fills are common, so a few of them among further trades are no renumbering.
            is_most_of_it = 2 * len(pairs) > len(within) + found.shared
            if (is_most_of_it and (len(pairs) > 1 or len(new) == 1)) or found.is_resent:
                found.renumbered = pairs
        found.gone = [standing for standing, _ in (absent if found.has_same_name and found.overlaps else within)]
        return found


def _details_of(table: Table) -> set[str]:
    """What a sender may put right while it numbers a file anew, such as fees."""
    return {column.key for column in table.columns if not column.required} - {"amount", "account", "share_class"}


def _pairs(
    new: Sequence[Incoming], absent: Sequence[tuple[Values, History]], content: Callable[[Values], object]
) -> list[tuple[Incoming, Values]]:
    """New rows with the standing rows that have, or once had, the same values. None is used twice."""
    waiting: dict[object, list[Incoming]] = defaultdict(list)
    for row in reversed(new):
        waiting[content(row.values)].append(row)
    pairs = []
    for standing, history in sorted(absent, key=lambda each: len(each[1])):  # those with least choice first
        if alike := next(filter(None, (waiting.get(content(each)) for each in reversed(history))), None):
            pairs.append((alike.pop(), standing))
    return sorted(pairs, key=lambda pair: pair[0].number or 0)


def resending_warnings(found: Sequence[Likeness]) -> Iterator[Problem]:
    """A row that several earlier files gave is named once, with the last of them."""
    named: set[tuple[type[Fact], int]] = set()
    for likeness in sorted((each for each in found if each.is_resent), key=lambda each: -each.earlier.pk):
        model = likeness.model
        likeness.gone = [old for old in likeness.gone if (model, old["id"]) not in named]
        likeness.renumbered = [pair for pair in likeness.renumbered if (model, pair[1]["id"]) not in named]
        named |= {(model, old["id"]) for old in likeness.gone}
        yield from likeness.warnings()
