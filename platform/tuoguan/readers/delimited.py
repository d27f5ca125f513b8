"""The rows of CSV and its kin. A broken quote is refused, since it would take in the cells and rows that follow."""

import csv
import re
from collections.abc import Iterable, Iterator

from tuoguan.core.problems import Refusal
from tuoguan.readers.files import InputFile


def delimited_rows(file: InputFile, lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not blank, each with the number of its first line. `lines` keep their ends."""
    blanks = " \t".replace(delimiter, "")
    padding = re.compile(rf'(?<=")[{blanks}]+(?={re.escape(delimiter)}|[\r\n]|$)')
    last_line, number = "", 1

    def remembered() -> Iterator[str]:
        nonlocal last_line
        for line in lines:
            yield (last_line := padding.sub("", line) if '"' in line else line)

    reader = csv.reader(remembered(), delimiter=delimiter, skipinitialspace=delimiter != "\t", strict=True)
    while True:
        try:
            row = next(reader, None)
        except csv.Error as error:
            row = _with_quoted_words(last_line, delimiter) if reader.line_num == number else None
            if row is None:
                raise _broken(file, number, str(error)) from error
        if row is None:
            return
        if reader.line_num > number and _holds_rows(row, delimiter):
            raise _broken(file, number, f"it runs on to line {reader.line_num}")
        if any(cells := list(map(str.strip, row))):
            yield number, cells
        number = reader.line_num + 1


def _with_quoted_words(line: str, delimiter: str) -> list[str] | None:
    """A line such as `"甲"公司,100`, whose quotes all close within their cells and so hide nothing."""
    cells = line.rstrip("\r\n").split(delimiter)
    if any(cell.count('"') % 2 or len(cell) > csv.field_size_limit() for cell in cells):
        return None
    return [cell.replace('"', "") if cell.lstrip().startswith('"') else cell for cell in cells]


def _holds_rows(row: list[str], delimiter: str) -> bool:
    """Two stray quotes make a sound cell of all that lies between them, which has a row's worth of delimiters."""
    is_note = sum(map(bool, row)) == 1 and bool(row[0])
    least = max(len(row) - 1, 1)
    return not is_note and any(cell.count(delimiter) >= least and re.search("[\r\n]", cell) for cell in row)


def _broken(file: InputFile, number: int, cause: str) -> Refusal:
    return file.refuse(
        f'the row cannot be read: a quote (") is not closed where its cell ends, or a cell is too long ({cause})',
        '无法读取该行：引号（"）未在单元格结束处闭合，或单元格过长',
        row=number,
    )
