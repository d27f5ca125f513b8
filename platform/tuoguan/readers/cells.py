"""One cell's text as a typed value. Each parser takes the forms that people write, and refuses the ambiguous."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Any
from zoneinfo import ZoneInfo

from tuoguan.core.money import plain, to_fen
from tuoguan.core.text import Text
from tuoguan.readers.formulas import unguarded

Parser = Callable[[str], Any]
BEIJING = ZoneInfo("Asia/Shanghai")
MAX_TEXT = 200
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F) if chr(code - 0xFEE0).isalnum() or code == 0xFF0E}
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,18})?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:([, '’])[0-9]{3})(?:\1[0-9]{3})*(\.[0-9]*)?")
_DATE = re.compile(
    r"([0-9]{4}) ?[-/.年] ?([0-9]{1,2}) ?[-/.月] ?([0-9]{1,2}) ?日?|([0-9]{4})([0-9]{2})([0-9]{2})(?:\.0)?"
)
_TIME = re.compile(r"(.+?)[ T]([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:\.[0-9]+)?)? ?(Z|[+-][0-9]{2}:?[0-9]{2})?")
_PACKED_TIME = re.compile(
    r"([0-9]{8}|[0-9]{4}-[0-9]{2}-[0-9]{2}(?=[ T]))"
    r"[ T-]?([01][0-9]|2[0-3])([0-5][0-9])([0-5][0-9])?"
)
_WORDED_TIME = re.compile(
    r"(?:(?P<day>[0-9][-0-9/.年月 ]{3,12}?(?:日|[0-9](?=[ 上下晚]))) ?)?"
    r"(?P<before>[上下]午|晚上)? ?(?P<hour>[0-9]{1,2})"
    r"(?:[时点]|:(?=[0-9]{2}))(?:(?P<minute>[0-9]{1,2})[分:]?(?:(?P<second>[0-9]{1,2})秒?)?)? ?(?P<after>[AaPp][Mm])?"
)
_MARKETS = {"SS": "SH", "XSHG": "SH", "XSHE": "SZ", "CFX": "CFE", "CFFEX": "CFE", "HG": "HK", "HS": "HK", "CY": "IB"}
_MARKETS |= {"SSE": "SH", "SHSE": "SH", "SZSE": "SZ", "BSE": "BJ", "BJSE": "BJ", "XHKG": "HK", "CCFX": "CFE"}
_CODE_WIDTHS = {"SH": 6, "SZ": 6, "BJ": 6, "OF": 6, "HK": 5}
CURRENCIES = {
    "人民币": "CNY",
    "人民币元": "CNY",
    "RMB": "CNY",
    "元": "CNY",
    "美元": "USD",
    "美金": "USD",
    "港币": "HKD",
    "港元": "HKD",
    "欧元": "EUR",
    "日元": "JPY",
    "英镑": "GBP",
    "新加坡元": "SGD",
    "澳元": "AUD",
    "澳大利亚元": "AUD",
    "新西兰元": "NZD",
    "瑞士法郎": "CHF",
    "加元": "CAD",
    "加拿大元": "CAD",
    "澳门元": "MOP",
    "林吉特": "MYR",
    "卢布": "RUB",
    "兰特": "ZAR",
    "韩元": "KRW",
    "迪拉姆": "AED",
    "里亚尔": "SAR",
    "福林": "HUF",
    "兹罗提": "PLN",
    "丹麦克朗": "DKK",
    "瑞典克朗": "SEK",
    "挪威克朗": "NOK",
    "里拉": "TRY",
    "比索": "MXN",
    "泰铢": "THB",
    "新台币": "TWD",
}
_COUNTRIES = {
    "中国": "CN",
    "中国内地": "CN",
    "中国大陆": "CN",
    "内地": "CN",
    "境内": "CN",
    "中国境内": "CN",
    "香港": "HK",
    "中国香港": "HK",
    "美国": "US",
    "英国": "GB",
    "日本": "JP",
    "新加坡": "SG",
    "德国": "DE",
    "法国": "FR",
    "澳大利亚": "AU",
    "开曼群岛": "KY",
}


class BadCell(Exception):
    def __init__(self, en: str, zh: str) -> None:
        super().__init__(en)
        self.message = Text(en, zh)


def fold(cell: str) -> str:
    """Half-width and trimmed, without the marks that keep a spreadsheet from reading text as a number."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_INVISIBLE).replace("−", "-").strip()
    if cell.startswith(('="', '= "')) and cell.endswith('"'):
        return cell[cell.index('"') + 1 : -1].strip()
    return cell.removeprefix("'")


def word_key(cell: str) -> str:
    """What spellings of one header or keyword share."""
    return re.sub(r"[\s_\-*:]", "", fold(cell).casefold())


def shown(cell: str) -> str:
    return repr(cell if len(cell) <= 40 else cell[:40] + "…")


def text(cell: str) -> str:
    """Free text. Chinese punctuation is kept as written."""
    value = " ".join(unguarded(cell).translate(_NARROW).translate(_INVISIBLE).split())
    if len(value) > MAX_TEXT or re.search(r"[\x00-\x1f\ud800-\udfff\ufffd]", value):
        raise BadCell(
            f"{shown(cell)} is longer than {MAX_TEXT} characters, or holds unreadable ones",
            f"{shown(cell)} 超过 {MAX_TEXT} 个字符或含有乱码",
        )
    return value


def code(cell: str) -> str:
    value = fold(cell).upper()
    if "E+" in value and re.fullmatch(r"[0-9](\.[0-9]+)?E\+[0-9]+", value):
        raise BadCell(
            f"{shown(cell)} has lost digits to a spreadsheet; format the column as text",
            f"{shown(cell)} 已被表格软件截断，请将该列设为文本",
        )
    if not 0 < len(value) <= 64 or not value.isprintable():
        raise BadCell(f"{shown(cell)} is not a code of 1 to 64 characters", f"{shown(cell)} 不是 1 至 64 个字符的代码")
    return value.removesuffix(".0") if value[:-2].isdigit() else value


def _ungrouped(value: str) -> str:
    """A code in a sheet that was formatted as numbers throughout."""
    grouped = re.fullmatch(r"([0-9]{1,3}(?:,[0-9]{3})+|[0-9]+(?=\.00$))(?:\.00)?(\.[A-Z]+)?", value)
    return grouped[1].replace(",", "") + (grouped[2] or "") if grouped else value


def fund_code(cell: str) -> str:
    value = _ungrouped(code(cell).removesuffix(".OF"))
    return value.zfill(6) if value.isdigit() else value


def class_code(cell: str) -> str:
    return code(cell).removesuffix("份额").removesuffix("类").strip()


@lru_cache(maxsize=65_536)
def instrument_code(cell: str) -> str:
    """`600309.SH`, with dropped zeros put back. A code with no market is returned as it is."""
    value = _ungrouped(code(cell))
    if prefixed := re.fullmatch(r"(SH|SZ|BJ|HK|SHSE|SZSE|SSE)[.:]?([0-9]+)", value):
        value = f"{prefixed[2]}.{prefixed[1]}"
    if not (parts := re.fullmatch(r"(.+?) ?[. ] ?([A-Z]{1,5})", value)):
        return value
    market = _MARKETS.get(parts[2], parts[2])
    return f"{parts[1].zfill(_CODE_WIDTHS.get(market, 0)) if parts[1].isdigit() else parts[1]}.{market}"


def number(cell: str) -> Decimal:
    if _PLAIN_NUMBER.fullmatch(cell):
        return Decimal(cell)
    value = re.sub(r"(?:HK|US)?[¥$€£]\s*|\s*元$", "", fold(cell))
    negative = value.startswith("-") or value.endswith("-") or (value.startswith("(") and value.endswith(")"))
    digits = re.sub(r"^\((.*)\)$|^[+-](.*)$|^(.*)-$", lambda sign: sign[1] or sign[2] or sign[3] or "", value).strip()
    if grouped := _GROUPED.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    if re.fullmatch(r"[0-9]{1,15}(\.[0-9]{0,18})?|\.[0-9]{1,18}|[0-9](\.[0-9]{1,15})?[eE]-[01]?[0-9]", digits):
        return -Decimal(digits) if negative else Decimal(digits)
    # 1.146E+01 has all of its digits. 1.2E+11 is what a narrow column leaves of a number.
    if (raised := re.fullmatch(r"[0-9](?:\.([0-9]{1,15}))?[eE]\+?(0?[0-9]|1[0-4])", digits)) and (
        int(raised[2]) <= len(raised[1] or "")
    ):
        return -Decimal(digits) if negative else Decimal(digits)
    raise BadCell(
        f"{shown(cell)} is not a number; write it in full with a decimal point, like 1234.56",
        f"{shown(cell)} 不是数字，请完整填写并使用小数点，如 1234.56",
    )


def money(cell: str) -> Decimal:
    value = number(cell)
    if value != to_fen(value):
        raise BadCell(f"{shown(cell)} has more than two decimal places", f"{shown(cell)} 超过两位小数")
    return to_fen(value)


def positive(parse: Parser, *, or_zero: bool = False) -> Parser:
    def checked(cell: str) -> Decimal:
        value = parse(cell)
        if value < 0:
            raise BadCell(f"{shown(cell)} may not be negative", f"{shown(cell)} 不能为负数")
        if not value and not or_zero:
            raise BadCell(f"{shown(cell)} must be more than zero", f"{shown(cell)} 必须大于零")
        return value

    return checked


def fraction(cell: str) -> Decimal:
    """`12%`, or 0.12 as a spreadsheet stores it."""
    value = fold(cell)
    share = number(value[:-1].strip()).scaleb(-2) if value.endswith("%") else number(value)
    if not 0 <= share <= 1:
        raise BadCell(f"{shown(cell)} is not a share; write 12% or 0.12", f"{shown(cell)} 不是比例，请写 12% 或 0.12")
    return share


def with_percent_sign(cell: str) -> str:
    """Under a heading that ends in (%). A spreadsheet stores 50% as 0.5, so a small figure could be either."""
    if fold(cell).endswith("%"):
        return cell
    if 0 < (value := number(cell)) <= 1:
        either = f"{plain(value)}%", f"{plain(value.scaleb(2))}%"
        raise BadCell(
            f"{shown(cell)} could be {' or '.join(either)}; write it as text with its sign",
            f"{shown(cell)} 可能是 {' 或 '.join(either)}，请以文本形式带上百分号",
        )
    return f"{value:f}%"


def with_plain_time(cell: str) -> str:
    """The cell with its time of day, if it has one, written like 15:30:00."""
    value = fold(cell)
    if re.fullmatch(r"[2-7][0-9]{4}\.[0-9]*[1-9][0-9]*", value):  # Excel counts in days
        seconds = min(round(Decimal(value[5:]) * 86_400), 86_399)
        return f"{value[:5]} {seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if packed := _PACKED_TIME.fullmatch(value):
        return f"{packed[1]} {packed[2]}:{packed[3]}:{packed[4] or '00'}"
    if (worded := _WORDED_TIME.fullmatch(value)) is None:
        return value
    hour, half = int(worded["hour"]), (worded["before"] or worded["after"] or "").upper()
    if half and hour <= 12:
        hour = hour % 12 + (12 if half in ("下午", "晚上", "PM") else 0)
    return f"{worded['day'] or ''} {hour}:{worded['minute'] or '0':0>2}:{worded['second'] or '0':0>2}".strip()


@lru_cache(maxsize=16_384)
def day(cell: str) -> date:
    value = with_plain_time(cell)
    if timed := _TIME.fullmatch(value):
        value = timed[1].strip()
    if re.fullmatch(r"[2-7][0-9]{4}(\.0+)?", value):
        return date(1899, 12, 30) + timedelta(days=int(value[:5]))
    parts = [int(part) for part in found.groups() if part] if (found := _DATE.fullmatch(value)) else []
    try:
        if parts and parts[0] >= 1900:
            return date(*parts)
    except ValueError:
        raise BadCell(f"{shown(cell)} is not a day of the calendar", f"{shown(cell)} 不是有效日期") from None
    raise BadCell(
        f"{shown(cell)} is not a date with the year first; write it like 2024-09-30",
        f"{shown(cell)} 不是以年份开头的日期，请写成 2024-09-30",
    )


def moment(cell: str) -> datetime:
    """A date and time, in Beijing time unless it gives an offset."""
    if timed := _TIME.fullmatch(with_plain_time(cell)):
        try:
            stamp = f"{day(timed[1].strip())}T{timed[2]:0>2}:{timed[3]}:{timed[4] or '00'}{timed[5] or '+08:00'}"
            return datetime.fromisoformat(stamp).astimezone(BEIJING)
        except (ValueError, OverflowError):
            pass
    raise BadCell(
        f"{shown(cell)} is not a date and time like 2024-09-30 14:30",
        f"{shown(cell)} 不是日期时间，请写成 2024-09-30 14:30",
    )


def choice(spellings: Mapping[str, Sequence[str]]) -> Parser:
    """One of the keys, written as itself or as any of its spellings."""
    by_word = {word_key(word): key for key, words in spellings.items() for word in (key, *words)}

    def chosen(cell: str) -> str:
        if (found := by_word.get(cell) or by_word.get(word_key(cell))) is None:
            raise BadCell(
                f"{shown(cell)} is not one of {', '.join(spellings)}",
                f"{shown(cell)} 不在可选值中：{'、'.join((*words, key)[0] for key, words in spellings.items())}",
            )
        return found

    chosen.spellings = spellings  # type: ignore[attr-defined]
    return chosen


_yes_or_no = choice({"yes": ("是", "y", "true", "1"), "no": ("否", "n", "false", "0")})


def yes_no(cell: str) -> bool:
    return _yes_or_no(cell) == "yes"


def _letters(names: Mapping[str, str], length: int, example: str) -> Parser:
    def parse(cell: str) -> str:
        value = names.get(fold(cell).upper(), fold(cell).upper())
        if not re.fullmatch(f"[A-Z]{{{length}}}", value):
            raise BadCell(f"{shown(cell)} is not a code like {example}", f"{shown(cell)} 不是 {example} 这样的代码")
        return value

    return parse


currency = _letters(CURRENCIES, 3, "CNY")
country = _letters(_COUNTRIES, 2, "CN")


MAX_ACCOUNT_LENGTH = 34  # in ISO 20022


def account_number(cell: str) -> str:
    number = _ungrouped(code(cell)).replace(" ", "")
    if len(number) > MAX_ACCOUNT_LENGTH:
        raise BadCell(f"{shown(cell)} is too long for an account", f"{shown(cell)} 超过账号的最大长度")
    return number


def bank_code(cell: str) -> str:
    """A CNAPS code (联行号) or a BIC."""
    found = "".join(fold(cell).upper().split())
    if not re.fullmatch(r"[0-9]{12}|[A-Z0-9]{4}[A-Z]{2}[A-Z0-9]{2}([A-Z0-9]{3})?", found):
        raise BadCell(
            f"{shown(cell)} is neither a CNAPS code of 12 digits nor a BIC of 8 or 11 characters",
            f"{shown(cell)} 既不是 12 位联行号，也不是 8 位或 11 位 BIC",
        )
    return found
