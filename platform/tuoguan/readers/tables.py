"""Read a sheet as rows of the table that its header names, and the columns that many tables share."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal, localcontext
from typing import Any

from tuoguan.core.money import ONE
from tuoguan.core.problems import Place, Problem
from tuoguan.core.text import Text
from tuoguan.readers import cells, stated_sums, stated_units, totals
from tuoguan.readers.cells import BadCell, Parser, word_key
from tuoguan.readers.columns import DEALT_IN, Column, Meaning, Row, Rows, Table, optional
from tuoguan.readers.grid import Sheet
from tuoguan.readers.header import Header, Hints, find_header, other_fund
from tuoguan.readers.lines import BLANKS, NOT_AVAILABLE, NOT_KNOWN, PRECISION, REQUIRED, Line, Note, Reading
from tuoguan.readers.marked_cells import is_marked, read_marked
from tuoguan.readers.profiles import HEADER_SEARCH_ROWS, ColumnRule
from tuoguan.readers.titles import named_in_titles
from tuoguan.readers.unknown_columns import vet_columns

__all__ = [
    "DEALT_IN",
    "HEADER_SEARCH_ROWS",
    "Column",
    "Hints",
    "Row",
    "Rows",
    "Table",
    "find_header",
    "optional",
    "read_table",
]

MAX_PROBLEMS = 1000
_UNIT_CELL = re.compile(r"[(（]?(金额|数量|货币)?单位 ?[:：为]")  # a note in the header's own row
# A column's position, its key, the values of its cells so far, and its parser, `must_be_filled` and `adds`.
_ColumnParser = tuple[int, str, dict[str, Any], tuple[Parser, bool, bool]]


def read_table(sheet: Sheet, tables: Sequence[Table], hints: Hints | None = None) -> Rows:
    """With `hints`, the sheet is a sender's file: a profile may fit it, and its titles may give what it lacks."""
    if hints and not any(profile.position_in(sheet) is not None for profile in hints.profiles):
        sheet = next(filter(None, (table.unfold(sheet) for table in tables if table.unfold)), sheet)
    sheet = replace(sheet, rows=totals.with_summary_as_note(sheet.rows))
    header = find_header(sheet, tables, hints)
    number, titles = sheet.rows[header.position]
    read = Rows(header.table.name, sheet.label, profile=header.profile.name if header.profile else "")
    reading = Reading(header, titles, number, read, from_sender=hints is not None)
    given = [*header.columns.values(), *(header.table.readable[name] for name in header.constants)]
    reading.gives(*(column.key for column in given if column in header.table.columns))
    _check_header(reading, hints)

    beside = [title for at, title in enumerate(titles) if at not in header.columns and _UNIT_CELL.match(title)]
    reading.notes = [*sheet.rows[: header.position], (number, beside), *_footnotes(sheet, header)]
    of_sheet = stated_units.unit_of_sheet(reading)
    reading.units = {at: stated_units.unit_of_column(reading, at, of_sheet) for at in header.columns}
    _read_lines(reading, sheet)
    stated_units.refuse_units_between_rows(reading)
    _skip_by_profile(reading)
    _hold_rows_to_the_titles_fund(reading, sheet)
    read.meanings = _meanings(reading)
    stated_units.apply_markets(reading)
    for at, unit in reading.units.items():
        stated_units.apply_unit(reading, at, unit)
    stated_units.apply_row_currencies(reading)
    with localcontext(prec=PRECISION):
        all_lines = reading.lines
        if header.table.finish:
            header.table.finish(reading)
        stated_sums.check_notes(reading, all_lines)
    _sort_out(reading)
    return read


def _check_header(reading: Reading, hints: Hints | None) -> None:
    seen: set[str] = set()
    for at, column in reading.header.columns.items():
        if column.name in seen and not column.adds and column.name != "market":
            message = Text(
                f"two columns give {column.name}; remove one", f"有两列都表示“{column.title.zh}”，请删除一列"
            )
            reading.refuse(message, heading=reading.titles[at][:40])
        seen.add(column.name)
    if fault := other_fund(reading.header, hints):
        reading.refuse(fault)


def _hold_rows_to_the_titles_fund(reading: Reading, sheet: Sheet) -> None:
    """A sheet of several funds may be headed with one of them. One that has no row of that fund is another's."""
    if not reading.has("fund") or not reading.header.position:
        return
    titles = [row for _, row in sheet.rows[: reading.header.position]]
    named = named_in_titles(reading.header.table.readable["fund"], titles)
    funds = {line.values["fund"] for line in reading.sound() if line.values["fund"]}
    if named and funds and cells.fund_code(named) not in funds:
        reading.refuse(
            Text(f"the title names the fund {named}, and no row does", f"标题中的基金为 {named}，但没有一行属于该基金")
        )


def _footnotes(sheet: Sheet, header: Header) -> list[Note]:
    """They bear on how the rows above them are parsed, so they are found first."""
    below = sheet.rows[header.position + 1 :]
    return [(number, row) for number, row in below if totals.is_note(row)]


def _read_lines(reading: Reading, sheet: Sheet) -> None:
    header, titles = reading.header, reading.titles
    start = {column.key: column.blank for column in header.table.readable.values()}
    constants = {name: header.table.readable[name].parse(cell) for name, (cell, _) in header.constants.items()}
    start |= {header.table.readable[name].key: value for name, value in constants.items()}
    stood_for = {column.stands_for for column in header.columns.values()}
    parsers: list[_ColumnParser] = [
        (
            at,
            column.key,
            {},
            (_parser(reading, at, constants), _must_be_filled(reading, column, stood_for), column.adds),
        )
        for at, column in header.columns.items()
    ]
    for number, row in sheet.rows[: header.position]:
        _parse_line(line := Line(number, row, start.copy(), []), parsers, titles)
        if not line.faults and _has_day_and_figure(line, header):
            message = Text("this row stands above the header; move it below", "该行位于表头之上，请移至表头之下")
            reading.refuse(message, number)
    found_totals: list[tuple[int, Line]] = []
    for number, row in sheet.rows[header.position + 1 :]:
        line = Line(number, row, start.copy(), _shape_faults(sheet, row, titles))
        _parse_line(line, parsers, titles)
        if not line.faults:
            reading.lines.append(line)
        elif totals.is_total(row):
            found_totals.append((len(reading.lines), line))
        elif row != titles and (not totals.is_footnote(row) or _is_row_but_for_one_cell(line, header)):
            reading.lines.append(line)
    totals.check_totals(reading, found_totals)
    if sheet.delimiter:
        _warn_if_cut_short(reading, sheet.rows[-1][0])


def _has_day_and_figure(line: Line, header: Header) -> bool:
    filled = [column for at, column in header.columns.items() if line.cell(at)]
    has_day = any(column.parse is cells.day and line.values[column.key] for column in filled)
    return has_day and any(column.is_figure for column in filled)


def _is_row_but_for_one_cell(line: Line, header: Header) -> bool:
    """A row may begin like a footnote, as one does whose first column is for remarks."""
    return len(line.faults) == 1 and _has_day_and_figure(line, header)


def _warn_if_cut_short(reading: Reading, last_number: int) -> None:
    """A transfer that broke off leaves a last row with fewer cells than all the others, and perhaps half a figure."""
    if len(reading.lines) < 2 or (last := reading.lines[-1]).number != last_number:
        return
    lacks_figure = any(column.is_figure and at >= len(last.cells) for at, column in reading.header.columns.items())
    if lacks_figure and all(len(line.cells) >= len(reading.titles) for line in reading.lines[:-1]):
        message = Text(
            "the last row has fewer cells than the others; the file may be cut short",
            "最后一行的单元格少于其他各行，文件可能不完整",
        )
        reading.warn(message, last.number)


def _must_be_filled(reading: Reading, column: Column, stood_for: set[str]) -> bool:
    is_supplied = column.name in reading.header.constants or (column.derived and reading.from_sender)
    return column.required and not (column.may_be_blank or is_supplied or column.name in stood_for)


def _parser(reading: Reading, at: int, constants: dict[str, Any]) -> Parser:
    column, profile = reading.header.columns[at], reading.header.profile
    rule = profile.rule_for(reading.titles[at]) if profile else None
    in_percent = reading.units[at].percent
    words = {word_key(word): value for word, value in rule.words.items()} if rule else {}

    def parse(cell: str) -> Any:
        if rule and not (cell := _by_rule(words.get(word_key(cell), cell), rule)):
            return column.blank
        value = column.parse(cells.with_percent_sign(cell) if in_percent else cell)
        if constants.get(column.name, value) != value:
            fixed = reading.header.constants[column.name].cell
            raise BadCell(f"the profile fixes this as {fixed}", f"报送方格式已将此项定为 {fixed}")
        return value

    return parse


def _by_rule(cell: str, rule: ColumnRule) -> str:
    if not cell or (rule.scale == ONE and not rule.negate):
        return cell
    figure = cells.number(cell) * rule.scale
    return f"{-figure if rule.negate else figure:f}"


def _parse_line(line: Line, parsers: Sequence[_ColumnParser], titles: Sequence[str]) -> None:
    row, values, width = line.cells, line.values, len(line.cells)
    for at, key, known, how in parsers:
        cell = row[at] if at < width else ""
        if cell in known:  # most columns repeat a few values, and parsing is most of the cost of reading
            values[key] = known[cell]
            continue
        parse, must_be_filled, adds = how
        is_plain = not is_marked(cell)
        if is_plain and cell in BLANKS:
            if must_be_filled:
                line.faults.append((titles[at], REQUIRED))
            elif cell in NOT_AVAILABLE and (adds or isinstance(values[key], Decimal)):  # it would count as nothing
                line.faults.append((titles[at], NOT_KNOWN))
            continue
        try:
            value = parse(cell) if is_plain else read_marked(cell, parse)
        except BadCell as bad:
            line.faults.append((titles[at], bad.message))
            continue
        if value is None and must_be_filled:
            line.faults.append((titles[at], REQUIRED))
        elif is_plain and not adds:
            known[cell] = value
        values[key] = (values[key] or 0) + (value or 0) if adds and values[key] is not None else value


def _shape_faults(sheet: Sheet, row: Sequence[str], titles: Sequence[str]) -> list[tuple[str, Text]]:
    # Even an empty extra cell counts: an unquoted 1,000 pushes the rest of the row one place along.
    if sheet.delimiter and len(row) > len(titles) and (any(row[len(titles) :]) or _may_hold_split_number(row)):
        return [
            (
                "",
                Text(
                    "the row has more cells than the header; quote any comma", "该行单元格多于表头，含逗号的值请加引号"
                ),
            )
        ]
    if sheet.delimiter == ";" and any(re.fullmatch(r"-?[0-9]{1,3},[0-9]{3}", cell) for cell in row):
        return [
            (
                "",
                Text("a comma in a number could be a decimal sign here; remove it", "数字中的逗号可能是小数点，请去掉"),
            )
        ]
    return []


def _may_hold_split_number(row: Sequence[str]) -> bool:
    return re.search(r"(^|\t)-?[0-9]{1,3}\t[0-9]{3}(\.[0-9]+)?(\t|$)", "\t".join(row)) is not None


def _skip_by_profile(reading: Reading) -> None:
    if (profile := reading.header.profile) is None:
        return
    for at, title in enumerate(reading.titles):
        if (rule := profile.rule_for(title)) and (words := {word_key(word) for word in rule.skip}):
            skipped = [line for line in reading.lines if word_key(line.cell(at)) in words]
            reading.pass_over(skipped, Text(f"the profile skips them by {title}", f"报送方格式按“{title}”列跳过"))


def _meanings(reading: Reading) -> list[Meaning]:
    header = reading.header
    meanings = vet_columns(reading)
    for at, column in header.columns.items():
        rule = header.profile.rule_for(reading.titles[at]) if header.profile else None
        factor = rule.factor if rule else ONE
        note = stated_units.describe(reading.units[at]) if factor == ONE else Text(f"× {factor:f}")
        meanings[at] = Meaning(reading.titles[at], column.name, note)
    return [
        *(meanings[at] for at in sorted(meanings)),
        *(
            Meaning("", name, Text(f"{cell}, {source}", f"{cell}，{source.zh}"))
            for name, (cell, source) in header.constants.items()
        ),
    ]


def _sort_out(reading: Reading) -> None:
    """Turn the lines into rows and problems, with only the values that the table stores."""
    table, read = reading.header.table, reading.read
    extras = [column.key for column in table.readable.values() if column not in table.columns]
    may_name_strangers = table.whole_market and reading.from_sender
    for line in reading.lines:
        for key in extras:
            del line.values[key]
        if may_name_strangers and "." not in (line.values["instrument"] or "."):
            line.state(may_be_unknown=True)
        if not line.faults:
            read.rows.append(Row(line.number, line.values))
        elif len(read.problems) < MAX_PROBLEMS:
            read.refused.append(Row(line.number, line.values))
            read.problems += [Problem(message, Place(read.label, line.number, title)) for title, message in line.faults]


FUND = Column(
    "fund",
    cells.fund_code,
    ("基金代码", "基金", "产品代码", "组合代码", "基金编号", "产品编号", "fund_code", "fund_id"),
)
REF = Column(
    "ref",
    cells.code,
    (
        *("编号", "流水号", "成交编号", "交易编号", "确认编号", "确认单号", "付款编号", "业务编号", "reference"),
        *("业务流水号", "交易流水号", "成交流水号", "确认流水号", "付款流水号", "TA流水号", "TA确认流水号", "流水编号"),
        *("单号", "单据号", "单据编号", "业务单号", "付款单号", "申请单号", "申请编号", "划款编号", "支付编号"),
        *("参考号", "参考编号", "业务参考号", "凭证号", "凭证编号", "记录编号", "成交序号", "成交号"),
    ),
)
INSTRUMENT = Column(
    "instrument",
    cells.instrument_code,
    ("证券代码", "证券", "代码", "合约代码", "债券代码", "股票代码", "证券编号", "资产代码", "品种代码", "security"),
    fallbacks=("ts_code", "wind_code", "sec_code", "stock_code", "code", "symbol", "ticker", "合约"),
)
CLASS = Column(
    "class",
    cells.class_code,
    ("份额类别", "份额类型", "份额级别", "份额分类", "份额等级", "基金份额类别", "份额类别代码", "share_class"),
    attribute="share_class",
)
DATE = Column(
    "date", cells.day, ("日期", "业务日期", "估值日期", "估值日", "净值日期", "行情日期", "交易日期", "数据日期")
)
ACCRUED_NAMES = (
    "应计利息",
    "每百元应计利息",
    "百元应计利息",
    "单位应计利息",
    "每张应计利息",
    "应收利息",
    "accrued_interest",
)
VOID = optional("void", cells.yes_no, ("作废", "撤销", "cancelled"), blank=False)
