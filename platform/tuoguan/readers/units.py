"""A unit, scale or currency, wherever it is stated: in a heading's brackets, a title or a footnote."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import lru_cache, reduce
from operator import attrgetter, or_

from tuoguan.core.money import YUAN
from tuoguan.readers.cells import CURRENCIES, fold, word_key

_CURRENCIES = {word_key(word): code for name, code in CURRENCIES.items() if name != "元" for word in (name, code)}
_CURRENCIES |= {"yuan": YUAN, "本币": YUAN, "us$": "USD", "hk$": "HKD", "$": "USD"}
_CURRENCIES |= {"usdollars": "USD", "u.s.dollars": "USD", "hkdollars": "HKD", "hongkongdollars": "HKD", "euros": "EUR"}
_SIMPLIFIED = str.maketrans("單萬億幣種別貨額為計數張歐圓鎊帳戶", "单万亿币种别货额为计数张欧元镑账户")
_CURRENCY = "|".join(map(re.escape, sorted(_CURRENCIES, key=len, reverse=True)))
_MULTIPLE = r"[十百千]?[千万亿]"
_IN_ENGLISH = r"thousands?|millions?|billions?|['’]000s?"
_PER = r"(?:每|per|/)?(?P<per>100|10|百|十)(?:单位)?(?:外币|日元|jpy|股|份|张|元(?:面值|外币)?|shares|units)"
_PLAIN = r"元|份|股|张|原币|外币|税后|每[股份张]|必填|[选可]填|含当日|[ymd/.]{6,10}|shares|单位|in|[/,;]"
# One word of a note in brackets. 全价 or 税前 would change what the figures mean, so they are not here.
_WORD = re.compile(
    rf"{_PER}|(?P<scale>{_MULTIPLE}(?:[美港]?元|[股份张手])?|{_IN_ENGLISH})|(?P<currency>{_CURRENCY})"
    rf"|(?P<lots>手|lots?)|(?P<percent>%)|{_PLAIN}"
)
# Not 100万元, 申万股票 or 万份收益.
_SCALE_IN_TEXT = re.compile(
    rf"(?<![0-9一二两三四五六七八九十百千每申])({_MULTIPLE}(?:[美港欧日]?元|港币|人民币|股(?!票|份)|份(?!.{{0,3}}收益)|[张手]))"
    rf"|(?:单位[为是]?(?:人民币)?|\()({_MULTIPLE}|百元(?!面值))(?![\u4e00-\u9fff])"
    rf"|(?:in|units?|\(|rmb|cny|usd|hkd|\$)({_IN_ENGLISH})"
    r"|(?:rmb|cny|usd|hkd|\$)['’]?(k|mn?|mm|bn)(?![a-z0-9\u4e00-\u9fff])"
    r"|(?:(?:金额|货币|价格|^|(?<=[|(]))单位[为是]?|units?)(?:人民币|rmb|cny|in)?"
    r"(10*[,|]?000(?![0-9])(?:元|yuan)?|(?:[美港]?分|角|便士)(?![\u4e00-\u9fff])|cents|pence)"
)
_CURRENCY_IN_TEXT = re.compile(
    rf"(?:单位|币种|币别|货币|currency|ccy|unit)均?[为是]?[\[【]?[0-9]{{0,3}}({_CURRENCY})|\(({_CURRENCY})\)"
    rf"|[以按]({_CURRENCY})(?:计|列示|为单位|表示)|金额均?[为是]({_CURRENCY})"
    rf"|(?:amounts?|figures|are|stated|expressed)in({_CURRENCY})|(?:^|[|(])in({_CURRENCY})(?![a-z])"
    rf"|(?:^|\|)({_CURRENCY})(?:现[汇钞])?账?户"
)
# A label, and a currency that the patterns above did not know.
_OTHER_CURRENCY = re.compile(r"(?i:币种|币别|currency|ccy)\s*:\s*([A-Z]{3}|[0-9]{3})(?![0-9A-Za-z-])")
_NAMED_CURRENCY = re.compile(
    r"(?:币种|币别)\s*:\s*(?!(?:全部|所有|多|原|外|本|本外|综合)币)([\u4e00-\u9fff]{1,8}[元币镑郎比盾铢特布朗索])"
)
_NUMBERED = "156:CNY 840:USD 344:HKD 978:EUR 392:JPY 826:GBP 036:AUD 124:CAD 446:MOP 554:NZD 702:SGD 756:CHF"
NUMBERED_CURRENCIES = dict(each.split(":") for each in _NUMBERED.split())  # GB/T 12406
_LOTS_IN_TEXT = re.compile(
    r"(?:单位|[数交]量)均?[为是]?(?:[元股张][/,、])?手(?!续|工|机|动)|\(手\)|[以按]手[为计]|inlots"
)
_PER_IN_TEXT = re.compile(r"(?:每|per|/|单位[为是]?)(100|10|百|十)(?:单位|外币|股|份|units|shares)|(100|百)外币")
_COUNTS = {"100": 100, "百": 100, "10": 10, "十": 10}


@dataclass(frozen=True, slots=True)
class Unit:
    scale: str = ""  # as written, such as 万元
    currency: str = ""
    per: int = 0  # the figure is for this many shares, or units of a currency
    lots: bool = False
    percent: bool = False

    def __or__(self, other: "Unit") -> "Unit":
        return Unit(*(ours or theirs for ours, theirs in zip(_parts(self), _parts(other), strict=True)))


_parts = attrgetter(*(each.name for each in fields(Unit)))
PLAIN = Unit()


@lru_cache(maxsize=4096)
def unit_in_note(note: str) -> Unit | None:
    """The unit in a heading's brackets, or None if the note says anything else."""
    unit, at = PLAIN, 0
    while at < len(note):
        if (word := _WORD.match(note, at)) is None:
            return None
        scale = word["scale"] or ("百元" if note == "百元" else "")
        currency, per = _CURRENCIES.get(word["currency"], ""), _COUNTS.get(word["per"], 0)
        unit |= Unit(scale if not per else "", currency, per, bool(word["lots"]), bool(word["percent"]))
        at = word.end()
    return unit


def unit_in_text(cells: Iterable[str]) -> Unit:
    """What a row of titles or footnotes states. A label and its value may be in neighbouring cells."""
    written = [fold(cell[:500]).translate(_SIMPLIFIED) for cell in cells if cell]
    words = list(map(word_key, written))
    units = list(map(unit_in_note, words))
    bare = reduce(or_, filter(None, units), PLAIN) if all(units) else PLAIN  # nothing but units, as above a header
    text = re.sub(r"(单位|币种|币别|货币|currency|ccy|unit)\|", r"\1", "|".join(words))
    scale, currency, per = (each.search(text) for each in (_SCALE_IN_TEXT, _CURRENCY_IN_TEXT, _PER_IN_TEXT))
    return Unit(bare.scale, bare.currency, lots=bare.lots) | Unit(
        _found(scale),
        _CURRENCIES.get(_found(currency)) or _other_currency(" ".join(written)),
        _COUNTS.get(_found(per), 0),
        _LOTS_IN_TEXT.search(text) is not None,
        re.search(r"单位[为是]?%", text) is not None,
    )


def _other_currency(text: str) -> str:
    """One that is named and not known is given as it is written, so that it agrees with no row's."""
    if named := _NAMED_CURRENCY.search(text):
        return "" if any(word in named[1] for word in _CURRENCIES if not word.isascii()) else named[1]
    code = _found(_OTHER_CURRENCY.search(text))
    return NUMBERED_CURRENCIES.get(code, code if code.isalpha() and code not in ("ALL", "CNH") else "")


def units_in_name(name: str) -> list[str]:
    """The unit that a sheet's or a file's name is, or has in brackets, as a note: `付款(万元)` gives `单位:万元`."""
    key = word_key(name).translate(_SIMPLIFIED)
    notes = [key, *re.findall(r"[(\[【]([^()\[\]【】]+)[)\]】]", key)]
    return [f"单位:{note}" for note in notes if unit_in_note(note) not in (None, PLAIN)]


def stated_scale(cells: Iterable[str]) -> str:
    """万元 in a row such as `单位：万元`, `明细表（万元）` or `注：金额单位为万元`."""
    return unit_in_text(cells).scale


def _found(match: re.Match[str] | None) -> str:
    return next(filter(None, match.groups())) if match else ""
