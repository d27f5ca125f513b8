"""The rows of the user's own file around the one that a fact came from."""

from collections.abc import Sequence
from contextlib import suppress

from django.utils.html import format_html

from tuoguan.core.problems import Refusal
from tuoguan.core.text import Text
from tuoguan.foundation.documents.store import content_of
from tuoguan.foundation.intake.importable import importables
from tuoguan.foundation.intake.wording import cell_in_words
from tuoguan.readers.files import InputFile, decode
from tuoguan.readers.grid import Sheet, read_sheets
from tuoguan.readers.header import Header
from tuoguan.readers.tables import find_header
from tuoguan.readers.terms import looks_like_terms
from tuoguan.storage.facts import Fact
from tuoguan.web.blocks import Block, Facts, Note, Table, Verbatim

ROWS_AROUND = 3
MAX_COLUMNS = 60


def source_blocks(fact: Fact) -> list[Block]:
    version = fact.source
    if version is None:
        return []
    about = Facts(
        [
            (Text("File", "文件"), version),
            (Text("Imported by", "导入人"), version.filed_by),
            (Text("Imported at", "导入时间"), version.filed_at),
            ("SHA-256", version.sha256),
        ]
    )
    try:
        file = InputFile(version.file_name, content_of(version))
    except OSError:
        return [about, Note(Text("The file is missing from storage.", "存储中缺少该文件。"), "bad")]
    if fact.source_row is None:
        return [about, Verbatim(decode(file))] if looks_like_terms(file) else [about]
    return [about, *(_excerpt(*found, fact.source_row) for found in _sheets_of(file, type(fact)))]


def _sheets_of(file: InputFile, model: type[Fact]) -> list[tuple[Sheet, Header | None]]:
    """The sheets that hold the fact's table, with their headers. A lone sheet of another layout has none."""
    sheets = read_sheets(file)
    found: list[tuple[Sheet, Header | None]] = []
    for sheet in sheets:
        with suppress(Refusal):
            header = find_header(sheet, [each.table for each in importables().values()])
            if model in importables()[header.table.name].models:
                found.append((sheet, header))
    return found or ([(sheets[0], None)] if len(sheets) == 1 else [])


def _excerpt(sheet: Sheet, header: Header | None, row: int) -> Table:
    titles = sheet.rows[header.position][1] if header else ()
    near = [(number, cells) for number, cells in sheet.rows if abs(number - row) <= ROWS_AROUND and cells != titles]
    width = min(max([len(titles), *(len(cells) for _, cells in near)]), MAX_COLUMNS)
    return Table(
        [Text("Row", "行号"), *[*_headings(titles, header), *[" "] * width][:width]],
        [[number, *[*_cells(cells, header), *[""] * width][:width]] for number, cells in near],
        sheet.label,
        strong=[at for at, (number, _) in enumerate(near) if number == row],
    )


def _headings(titles: Sequence[str], header: Header | None) -> list[str]:
    """Rows that were keyed in or sent by a program are kept under the columns' English names."""
    columns = header.columns if header else {}
    return [
        columns[at].title if at in columns and columns[at].name == title else title for at, title in enumerate(titles)
    ]


def _cells(cells: Sequence[str], header: Header | None) -> list[str]:
    if header is None:  # in a layout that is no table, such as XML, it is shown as it is written
        return [format_html("<code>{}</code>", cell) if cell else "" for cell in cells]
    importable, columns = importables()[header.table.name], header.columns
    return [cell_in_words(importable, columns[at], cell) if at in columns else cell for at, cell in enumerate(cells)]
