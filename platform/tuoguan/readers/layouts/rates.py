"""Central parity rates (中间价) as SAFE and CFETS publish them: wide, for 100 units, and some the other way up."""

import re
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache

from tuoguan.core.money import HUNDRED, ONE, YUAN, plain
from tuoguan.core.text import Text
from tuoguan.readers import cells
from tuoguan.readers.columns import optional
from tuoguan.readers.grid import Sheet
from tuoguan.readers.headings import heading_key, split_heading
from tuoguan.readers.lines import Reading
from tuoguan.readers.profiles import HEADER_SEARCH_ROWS, MAX_COLUMNS
from tuoguan.readers.totals import is_footnote
from tuoguan.readers.units import unit_in_text

PLACES = Decimal("1e-10")  # of a rate that is turned over
# Yuan for one unit, roughly. They only tell a rate for 1 from a rate for 100, and value nothing.
_DIRECT = {"USD": "7", "EUR": "8", "JPY": "0.06", "HKD": "0.9", "GBP": "9", "AUD": "5", "NZD": "4", "SGD": "5"}
_DIRECT |= {"CHF": "8", "CAD": "5"}
# SAFE gives these as units for 100 yuan, and the others as yuan for 100 units.
_INDIRECT = {"MOP": "0.9", "MYR": "1.6", "RUB": "0.1", "ZAR": "0.4", "KRW": "0.005", "AED": "1.9", "SAR": "1.9"}
_INDIRECT |= {"HUF": "0.02", "PLN": "1.8", "DKK": "1", "SEK": "0.7", "NOK": "0.7", "TRY": "0.3", "MXN": "0.4"}
_INDIRECT |= {"THB": "0.2"}
_LEVELS = _DIRECT | _INDIRECT
MAX_TIMES_LEVEL = 30
_EITHER_WAY = Text(
    "read as yuan for the currency, though SAFE quotes this one the other way up; write that as 100CNY/MYR",
    "已按直接标价法读取，但外汇局对该币种采用间接标价法；间接标价请写作 100CNY/MYR",
)
_DATES = ("日", "date", "汇率日", "交易日")

EXTRAS = (optional("per", cells.positive(cells.number), ("单位", "外币单位", "货币单位", "交易单位", "unit")),)
HARMLESS = r"(货币|币种)名称|(现[汇钞])?(买入|卖出)价|涨跌.*|发布(时间|日)"


def _pair(cell: str) -> tuple[Decimal, str, bool]:
    """From `100JPY/CNY` or `CNY/MYR`: the units quoted for, the foreign currency, and whether those are yuan."""
    written = cells.fold(cell).replace(" ", "")
    left, *right = re.split("[/兑对]", written.removeprefix("100"), maxsplit=1)
    first, second = cells.currency(left), cells.currency(right[0]) if right else YUAN
    if YUAN not in (first, second):
        raise cells.BadCell(f"{cells.shown(cell)} is not a rate in yuan", f"{cells.shown(cell)} 不是人民币汇率")
    is_indirect = first == YUAN != second
    return HUNDRED if written.startswith("100") else ONE, second if is_indirect else first, is_indirect


def currency(cell: str) -> str:
    return _pair(cell)[1]


def unfold(sheet: Sheet) -> Sheet | None:
    """A sheet with a column for each currency, as one with a row for each."""
    for position, (number, titles) in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]):
        dates = [at for at, title in enumerate(titles[:MAX_COLUMNS]) if split_heading(title[:40]).names[0] in _DATES]
        pairs = {at: pair for at, title in enumerate(titles[:MAX_COLUMNS]) if (pair := _as_pair(title[:40]))}
        others = [at for at, title in enumerate(titles) if title and at not in (*dates, *pairs)]
        if len(dates) != 1 or len(pairs) <= len(others):
            continue
        rows = [(number, [titles[dates[0]], "currency", "rate", *(titles[at] for at in others)])]
        for line, row in sheet.rows[position + 1 :]:
            if not is_footnote(row) and row != titles:
                padded = [*row, *[""] * len(titles)]
                rest = [padded[at] for at in others]
                rows += [(line, [padded[dates[0]], pair, padded[at], *rest]) for at, pair in pairs.items()]
        # The pairs now say what each rate is for, which a note on the whole sheet cannot.
        notes = [(at, row) for at, row in sheet.rows if (at < number or is_footnote(row)) and unit_in_text(row).scale]
        return Sheet(sheet.label, [*notes, *rows])
    return None


@lru_cache(maxsize=4096)
def _as_pair(title: str) -> str:
    try:
        per, code, _ = _pair(title)
    except cells.BadCell:
        return ""
    if code not in _LEVELS and "/" not in title:
        return ""
    if re.search("[/兑对]", heading_key(title)) or per != ONE:
        return title
    return f"100CNY/{code}" if code in _INDIRECT else f"100{code}/CNY"


def finish(reading: Reading) -> None:
    at = reading.position("rate")
    unquoted = [
        line for line in reading.lines if "/" in reading.written(line, "currency") and not reading.written(line, "rate")
    ]
    reading.pass_over(unquoted if reading.from_sender else [], Text("no rate that day", "当日无汇率"))
    divided_by = reading.units[at].per if at is not None else 0
    for line in reading.sound():
        values = line.values
        per, _, is_indirect = _quoted(reading.written(line, "currency"))
        written = values["rate"] * divided_by if divided_by else values["rate"]
        per = max(per, values["per"] or ONE, Decimal(divided_by))
        if (
            divided_by
            and not is_indirect
            and values["currency"] in _INDIRECT
            and "/" not in reading.written(line, "currency")
        ):
            reading.warn(_EITHER_WAY, line.number, reading.heading("rate"))
        values["rate"] = (per / written).quantize(PLACES, ROUND_HALF_UP) if is_indirect else written / per
        if fault := _implausible(values["currency"], values["rate"]):
            reading.fault(line, "rate", fault)


def _quoted(written: str) -> tuple[Decimal, str, bool]:
    try:
        return _pair(written)
    except cells.BadCell:  # a profile gave the currency
        return ONE, "", False


def _implausible(code: str, rate: Decimal) -> Text | None:
    if code not in _LEVELS or ONE / MAX_TIMES_LEVEL < rate / Decimal(_LEVELS[code]) < MAX_TIMES_LEVEL:
        return None
    return Text(
        f"{plain(rate)} yuan for one {code} is far from any such rate; "
        f"say whether it is for 1 or 100, as {code}/CNY or 100{code}/CNY",
        f"1 {code} 兑 {plain(rate)} 元不合常理；请写明标价单位，如 {code}/CNY 或 100{code}/CNY",
    )
