"""Brokers' 交割单 and 成交记录: signed quantities, rows that are no trades, and fills with no serial."""

import hashlib
import re
from collections import Counter, defaultdict
from contextlib import suppress
from functools import lru_cache

from tuoguan.core.kinds import Effect, Side
from tuoguan.core.money import plain
from tuoguan.core.text import Text
from tuoguan.readers import cells
from tuoguan.readers.columns import DEALT_IN, Column, optional
from tuoguan.readers.layouts import trade_sums
from tuoguan.readers.lines import Line, Reading
from tuoguan.readers.markets import is_contract

_BUSINESS = (
    "业务名称",
    "业务类型",
    "业务类别",
    "业务标志",
    "业务标志名称",
    "交易类别",
    "交易类型",
    "委托类别",
    "操作",
    "真实操作",
    "业务摘要",
    "摘要",
)
EXTRAS = (
    Column("business", cells.fold, required=False, blank="", fallbacks=_BUSINESS, stands_for="side"),
    Column("remark", cells.fold, required=False, blank="", fallbacks=("备注", "说明", "备注信息")),
    Column(
        "status",
        cells.fold,
        required=False,
        blank="",
        fallbacks=("成交状态", "状态", "状态说明", "成交类型", "撤单标志"),
    ),
    Column("time", cells.fold, required=False, blank="", fallbacks=("成交时间", "发生时间", "交易时间", "时间")),
    Column(
        "holder",
        cells.fold,
        required=False,
        blank="",
        fallbacks=("股东代码", "股东账号", "股东账户", "证券账号", "证券账户"),
    ),
    optional(
        "interest",
        cells.number,
        ("应计利息金额", "应计利息总额", "利息金额", "成交利息", "国债利息", "债券利息", "利息"),
    ),
    DEALT_IN,
    *trade_sums.EXTRAS,
)
HARMLESS = (
    r"(证券|股票|债券|合约|产品|基金|组合|客户|股东)(名称|简称|全称|姓名)|名称|序号|席位(代码|号)?|交易单元|营业部"
    r"|(委托|申报)(编号|序号|号|时间|日|价格?|数量|方式|类型)|合同(编号|序号|号)|订单编号|申请编号|流水序号|(资金|资产|客户)(账号|账户|代码|号)"
    r"|(资金|股份|股票|证券|可用|本次|后证券|后资金)(本次)?余额|(剩余|本次|可用|后资)金额|余额|(剩余|库存|证券|可卖|持仓)数量?|成交笔数"
    r"|报价方式|证券类[别型]|投保(标志)?|投机?/?套?保|品种|平仓盈亏|权利金收支"
)
_NO_TRADE = re.compile(
    r"银证|银行转|证券转银|转[存取账入出]|划[转入出拨]|存入|取出|[存取]款|利息|结息|红利|股息|派息|兑[息付]|红股|送股|转增|扣税|税补|补缴|扣收"
    r"|配号|中签|申购|认购|赎回|配售|配股|缴款|新股|入账|上市流通|指定|登记|托管|回购|购回|拆[出入]|质押|冻结|解冻|[红蓝]冲|[红蓝]补|组合费|服务费|转股|回售"
)
_CANCELLED = re.compile(r"撤单|已撤|废单|撤销|作废|失败|未成|无效|拒绝|^[已待未正]报$|cancel|reject|fail|^是$")
_PARTLY_FILLED = re.compile(r"部分?成|部分?撤|partial")
_OF_AN_OWNER = re.compile(r"(资金|资产)(账号|账户)|(组合|客户)(名称|简称|号)")
_DEALT = re.compile(
    r"(?:证券|普通|股票|基金|债券|担保品|信用|融资|融券|[沪深]?港股?通|etf|限价|市价|盘后定价|大宗交易|大宗)*"
    r"(?:(?P<buy>买[入进]?|buy|b)|卖出?|sell|s)(?:(?P<open>开仓?)|(?P<close>平[仓今昨]?))?(?:清算|成交)?(?:\(.*\))?"
)


@lru_cache(maxsize=1024)
def _dealt(word: str) -> tuple[str, str]:
    """The side and the effect in a word such as 证券买入 or 卖出平仓."""
    if (found := _DEALT.fullmatch(cells.word_key(word[:100]))) is None:
        return "", ""
    effect = Effect.OPEN.value if found["open"] else Effect.CLOSE.value if found["close"] else ""
    return (Side.BUY if found["buy"] else Side.SELL).value, effect


def side(cell: str) -> str:
    if not (found := _dealt(cell)[0]):
        shown = cells.shown(cell)
        raise cells.BadCell(f"{shown} is not one of buy, sell", f"{shown} 不在可选值中：买入、卖出")
    return found


def finish(reading: Reading) -> None:
    if not _tells_sides(reading):
        reading.refuse(
            Text("the file lacks the column side, and no sign tells it", "缺少买卖方向列，也没有可据以判断的正负号")
        )
        reading.lines = []
    reading.gives("side", "trade_date")
    if not reading.has("trade_date"):
        _find_trade_dates(reading)
    if reading.has("status") or reading.has("remark"):
        cancelled = [line for line in reading.lines if _is_cancelled(line)]
        reading.pass_over(cancelled, Text("cancelled or not filled", "已撤单或未成交"))
    sums = trade_sums.TradeSums(reading)
    names_side, side_at = reading.has("side") or reading.has("business"), reading.position("side")
    for line in reading.sound():
        _settle_side(reading, line, names_side, line.cell(side_at) if side_at is not None else "")
        if not line.faults:
            sums.settle(line)
    _pass_over_other_business(reading)
    _hold_signs_to_sides(reading)
    _warn_of_several_owners(reading)
    _restore_zeros(reading)
    _derive_refs(reading)


def _is_cancelled(line: Line) -> bool:
    """What was filled of an order stands, though the rest was cancelled."""
    status = line.values["status"].lower()
    if status and _PARTLY_FILLED.search(status):
        return not line.values["quantity"]
    return bool(status and _CANCELLED.search(status)) or line.values["remark"] in ("撤单", "已撤", "废单", "作废")


def _hold_signs_to_sides(reading: Reading) -> None:
    """Where a file signs its cash, a purchase that brings money in is a reversal, or a sale under the wrong word."""
    if not reading.has("net_amount"):
        return
    bought = [
        line
        for line in reading.sound()
        if line.values["side"] == Side.BUY and line.values["net_amount"] and not is_contract(line.values["instrument"])
    ]
    if any(line.values["net_amount"] < 0 for line in bought):
        for line in (line for line in bought if line.values["net_amount"] > 0):
            message = Text(
                "this purchase brings money in, and the others pay it out", "该笔买入为资金流入，与其他买入相反"
            )
            reading.fault(line, "net_amount", message)


def _warn_of_several_owners(reading: Reading) -> None:
    for at, title in enumerate(reading.titles if reading.position("fund") is None else ()):
        is_of_owner = _OF_AN_OWNER.fullmatch(cells.word_key(title))
        if is_of_owner and (count := len({line.cell(at) for line in reading.lines} - {""})) > 1:
            message = Text(
                f"the rows are of {count} accounts, and all go to one fund; if they are several funds', add 基金代码",
                f"各行分属 {count} 个账户，但均记入同一基金；如属不同基金，请增加“基金代码”列",
            )
            reading.warn(message, heading=title)
            return


def _find_trade_dates(reading: Reading) -> None:
    """From 成交时间, or from the only date of a 交割单: some brokers head the day of the trade 交收日期."""
    by_settlement = reading.has("settle_date") and _is_broker(reading)
    for line in reading.sound():
        values = line.values
        if len(values["time"]) > len("09:30:00.000"):  # it has a day in it
            with suppress(cells.BadCell):
                values["trade_date"] = cells.day(values["time"])
        elif by_settlement:
            values["trade_date"], values["settle_date"] = values["settle_date"], None
        if values["trade_date"] is None:
            reading.fault(line, "trade_date", Text("the file lacks this column", "缺少成交日期列"))
    if by_settlement and not any(line.values["settle_date"] for line in reading.sound()):
        message = Text(
            "the file has no other date, so this was read as the trade date",
            "文件没有其他日期，已按成交日期读取",
        )
        reading.warn(message, heading=reading.heading("settle_date"))


def _tells_sides(reading: Reading) -> bool:
    if reading.has("side") or reading.has("business") or not reading.lines:
        return True
    return any((line.values[key] or 0) < 0 for line in reading.lines for key in ("quantity", "net_amount"))


def _settle_side(reading: Reading, line: Line, names_side: bool, written: str) -> None:
    values = line.values
    quantity, net = values["quantity"], values["net_amount"]
    of_business, effect = _dealt(values["business"])
    if not names_side:
        is_sale = net > 0 if net else quantity < 0
        values["side"] = (Side.SELL if is_sale else Side.BUY).value
    elif not values["side"] and not of_business:
        shown = cells.shown(values["business"])
        name = "business" if values["business"] else "side"
        reading.fault(line, name, Text(f"{shown} is not one of buy, sell", f"{shown} 不在可选值中：买入、卖出"))
        return
    elif of_business and values["side"] not in (None, of_business):
        reading.fault(line, "business", Text("it contradicts the side", "与买卖方向不符"))
    values["side"] = values["side"] or of_business
    if not values["effect"] and (effect := effect or _dealt(written)[1]):
        values["effect"] = effect
        reading.gives("effect")
    if not quantity:
        reading.fault(line, "quantity", Text("it must be more than zero", "必须大于零"))
    elif quantity < 0 and (values["side"] == Side.BUY or not reading.from_sender):
        shown = cells.shown(reading.written(line, "quantity"))
        reading.fault(line, "quantity", Text(f"{shown} may not be negative", f"{shown} 不能为负数"))
    values["quantity"] = abs(quantity)


def _pass_over_other_business(reading: Reading) -> None:
    """A row whose words say that it is no trade. A mere remark counts only where the figures bear it out."""
    table, is_broker = reading.header.table, _is_broker(reading)
    named = [(at, table.column_for(title)) for at, title in enumerate(reading.titles)] + [
        *reading.header.columns.items()
    ]
    worded = {at: column.name for at, column in named if column and column.name in ("side", "business", "remark")}
    others: dict[str, list[Line]] = defaultdict(list)
    for line in reading.lines if reading.from_sender else ():
        values = line.values
        moves_nothing = not (values["price"] and values["quantity"]) or values["net_amount"] == 0
        is_doubtful = moves_nothing or bool(line.faults)
        if not is_doubtful and not is_broker:
            continue
        counts = {
            "side": is_doubtful,
            "business": is_doubtful or is_broker,
            "remark": moves_nothing or (is_doubtful and is_broker),
        }
        words = [line.cell(at) for at, name in worded.items() if counts[name]]
        if (word := next(filter(_is_no_trade, words), "")) and not any(
            len(each) > 2 and _dealt(each)[0] for each in words
        ):
            others[cells.fold(word).partition("(")[0][:12]].append(line)
    for word, lines in others.items():
        why = Text(
            f"{word} is no purchase or sale, and is booked from its own table",
            f"“{word}”不是买卖成交，须通过相应的表入账",
        )
        reading.pass_over(lines, why)


@lru_cache(maxsize=1024)
def _is_no_trade(word: str) -> bool:
    return _NO_TRADE.search(word) is not None


def _is_broker(reading: Reading) -> bool:
    return reading.has("holder") or reading.has("net_amount")


def _restore_zeros(reading: Reading) -> None:
    """With a shareholder's account and no exchange rate, a row is of a mainland exchange: 878 is 000878."""
    for line in reading.sound() if reading.has("holder") else ():
        code = line.values["instrument"]
        if code.isdigit() and line.values["holder"] and line.values["fx_rate"] in (None, 0, 1) and code[0] != "0":
            line.values["instrument"] = code.zfill(6)


def _derive_refs(reading: Reading) -> None:
    """The same fill gets the same ref in any file, and equal fills are counted."""
    seen: Counter[tuple[str, str]] = Counter()
    for line in reading.sound() if reading.from_sender else ():
        values = line.values
        if values["ref"] and (values["ref"].strip("0") or not _is_broker(reading)):
            continue
        code, clock = values["instrument"].partition(".")[0].lstrip("0"), re.sub(r"\D", "", values["time"]).lstrip("0")
        figures = (plain(values[key].normalize()) for key in ("quantity", "price"))
        fill = " ".join((clock, code, values["side"], values["effect"], *figures))
        ref = f"{values['trade_date']:%Y%m%d}-{hashlib.sha256(fill.encode()).hexdigest()[:10].upper()}"
        seen[values["fund"], ref] += 1
        if not clock:
            reading.read.unnumbered.add(line.number)
        values["ref"] = f"{ref}-{seen[values['fund'], ref]}"
    reading.gives("ref")
