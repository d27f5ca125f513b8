import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from tuoguan.accounting.books.dealing_imports import DEALING_TABLES
from tuoguan.accounting.books.models import facts
from tuoguan.accounting.books.paid_ahead import check_settle_date, is_paid_ahead
from tuoguan.accounting.books.paid_once import store_payments
from tuoguan.accounting.books.repo_imports import check_repo, store_trades
from tuoguan.accounting.books.share_classes import ANY_CLASS, fill_sole_class
from tuoguan.core.chart import CASH_RESULTS
from tuoguan.core.exchange_repos import is_quoted_by_rate
from tuoguan.core.instruments import BORROWINGS, FORWARDS, FUTURES, LOANS, MAY_BE_NEGATIVE, Instrument
from tuoguan.core.kinds import ConfirmationKind, OpeningKind, PaymentKind, Side
from tuoguan.core.market_view import as_held
from tuoguan.core.money import ONE, YUAN, ZERO
from tuoguan.core.problems import Refusal
from tuoguan.core.sections.settlement import settlement_currency
from tuoguan.core.text import Text
from tuoguan.foundation.funds.terms import TermsBook
from tuoguan.foundation.intake.context import ImportContext
from tuoguan.foundation.intake.importable import Fault, Importable, Keeping
from tuoguan.readers import cells
from tuoguan.readers.layouts import brokers
from tuoguan.readers.layouts.trade_sums import amount_fault
from tuoguan.readers.lines import Reading
from tuoguan.readers.tables import ACCRUED_NAMES, DATE, FUND, INSTRUMENT, REF, VOID, Column, Table, optional

_OTHER_NAMES = {
    "open": ("开",),
    "close": ("平", "平今", "平昨"),
    "position": ("证券", "证券持仓", "头寸", "证券投资"),
    "cash": ("现金", "存款", "活期存款", "银行活期存款", "货币资金"),
    "settlement_reserve": ("备付金", "清算备付金"),
    "futures_margin": ("保证金", "存出保证金", "期货交易保证金", "期货存出保证金"),
    "units": ("基金份额", "实收基金", "实收资本", "总份额"),
    "subscription": ("申购确认", "基金申购"),
    "redemption": ("赎回确认", "基金赎回"),
    "management_fee": ("管理人报酬", "基金管理费"),
    "custody_fee": ("基金托管费", "托管人报酬"),
    "sales_service_fee": ("基金销售服务费", "销售费"),
    "expense": ("费用", "费用支出", "其他支出", "其它费用", "杂费", "银行费用"),
}
_size = cells.positive(cells.number)
_price = cells.positive(cells.number, or_zero=True)
_sum = cells.positive(cells.money)
_fee = cells.positive(cells.money, or_zero=True)
_OPENED_AND_CLOSED = FUTURES | FORWARDS | {"option"}
_ACCOUNT = re.compile(r"[123][0-9]{3}(\.[0-9A-Z]{1,4}){0,3}")
_RUNNING_FIGURE = re.compile(
    r"(accrued_this_year|accrued_evenly|both_sides|daily_rate|earning|income|provision|rights_paid):.+"
    r"|accrual:[a-z][a-z0-9_]*:.*"
    r"|lot(_income)?:.+ 2[0-9]{3}-[01][0-9]-[0-3][0-9]"
)
_NO_ACCOUNT = Text("give an asset or liability account, like 2206", "请填写资产或负债科目，如 2206")
OWED_IN_YUAN = (
    PaymentKind.MANAGEMENT_FEE,
    PaymentKind.CUSTODY_FEE,
    PaymentKind.SALES_SERVICE_FEE,
    PaymentKind.ACCRUED_COST,
    PaymentKind.PREPAID_COST,
    PaymentKind.TAX,
)
_KIND = ("业务类型", "类型", "业务类别", "交易类型", "费用类型", "类别", "种类", "业务种类", "业务名称")

# Every system words this column in its own way: 归基金资产赎回费, 赎回费计入基金财产部分, …
_FEE_TO_FUND = (
    "归入基金资产的费用",
    *(
        wording.format(to + fund, fee)
        for to in ("归", "归入", "归属", "计入")
        for fund in ("基金", "基金资产", "基金财产", "资产")
        for fee in ("费用", "赎回费", "手续费", "金额")
        for wording in ("{0}", "{0}部分", "{0}{1}", "{0}的{1}", "{1}{0}", "{1}{0}部分")
    ),
)


def _named(labels: dict[str, Text]) -> cells.Parser:
    return cells.choice({key: (label.zh, *_OTHER_NAMES.get(key, ())) for key, label in labels.items()})


def _hold_cost_to_yuan(reading: Reading) -> None:
    for line in reading.sound() if reading.stated_currency else ():
        if line.values["item"] in (OpeningKind.POSITION, OpeningKind.UNITS):
            reading.fault(
                line, "amount", Text("a cost or a class's net assets is in yuan", "成本和资产净值须以人民币计")
            )


OPENING = Table(
    "opening",
    Text("Opening balances", "期初余额"),
    (
        FUND,
        replace(DATE, aliases=(*DATE.aliases, "期初日期", "余额日期", "建账日期")),
        Column(
            "item",
            _named(facts.OPENING_ITEMS),
            ("项目", "期初项目", "科目", "科目名称", "项目名称", "项目类型", "余额类型", "类型"),
        ),
        replace(INSTRUMENT, required=False, blank=""),
        ANY_CLASS,
        optional("currency", cells.currency, ("币种", "货币"), YUAN),
        optional("quantity", cells.number, ("数量", "持仓数量", "期初数量", "持有数量", "数量/份额")),
        Column("amount", cells.money, ("金额", "余额", "期初金额", "期初余额", "成本", "成本/金额", "金额/成本")),
        optional("account", cells.code, ("会计科目",), ""),
        optional("detail", cells.text, ("明细",), ""),
        optional("due", cells.day, ("交收日",)),
        optional("accrued_interest", cells.money, ("应计利息",)),
        optional("market_value", cells.money, ("市值",)),
        optional("cumulative_nav", _size, ("累计净值", "累计单位净值")),
        VOID,
    ),
    harmless=r"单位成本|成本价|市价|(市值|成本)占净值.*",
    finish=_hold_cost_to_yuan,
)
TRADES = Table(
    "trades",
    Text("Trades", "交易"),
    (
        replace(
            REF,
            fallbacks=("成交序号", "成交号", "成交流水号", "交易编号", "交易流水号", "业务流水号", "流水号", "编号"),
            derived=True,
        ),
        FUND,
        Column(
            "trade_date",
            cells.day,
            ("成交日期",),
            fallbacks=("交易日期", "发生日期", "业务日期", "日期", "date", "清算日期", "记账日期"),
            implied_by=("交收日", "交割日", "成交时间"),
        ),
        optional("settle_date", cells.day, ("交收日期", "结算日期", "交割日期", "settlement_date")),
        INSTRUMENT,
        Column(
            "side",
            brokers.side,
            (
                "买卖方向",
                "方向",
                "买卖",
                "买卖标志",
                "交易方向",
                "买卖标识",
                "买卖类别",
                "买卖类型",
                "成交方向",
                "委托方向",
                "买/卖",
            ),
            implied_by=("成交数量", "交易数量", "成交股数", "发生数量", "数量", "quantity", "qty"),
        ),
        optional(
            "effect",
            _named(facts.EFFECTS),
            ("开平", "开平标志", "开平仓", "开平方向", "开平仓标志", "开平标识", "开平类型", "开/平"),
            "",
        ),
        Column(
            "quantity",
            cells.number,
            ("成交数量", "成交量", "交易数量", "成交股数", "qty"),
            fallbacks=("数量", "发生数量", "成交手数", "手数"),
        ),
        Column(
            "price",
            _price,
            ("成交价格", "价格", "成交价", "净价", "成交净价", "交易价格", "成交单价", "单价"),
            fallbacks=("成交均价", "均价"),
        ),
        optional("accrued", _price, ACCRUED_NAMES),
        optional(
            "fx_rate", _price, ("结算汇率", "港股汇率", "汇率", "成交汇率", "交收汇率", "交易汇率", "结算汇兑比率")
        ),
        optional(
            "fees",
            _fee,
            ("交易费用", "费用", "交易费", "税费", "交易税费", "fee"),
            ZERO,
        ),
        optional("counterparty", cells.text, ("交易对手", "对手方"), ""),
        optional("settlement_method", cells.text, ("结算方式",), ""),
        VOID,
        optional("amount", cells.money, ("成交金额", "成交额", "交易金额", "金额", "净价金额", "gross_amount")),
        optional("commission", _fee, ("应付佣金", "其中应付佣金", "commission_owed"), ZERO),
    ),
    brokers.EXTRAS,
    brokers.HARMLESS,
    brokers.finish,
)
REGISTRAR = Table(
    "registrar",
    Text("Registrar confirmations", "申赎确认"),
    (
        REF,
        FUND,
        ANY_CLASS,
        Column("trade_date", cells.day, ("申请日期", "交易日期", "成交日期", "交易申请日期", "申赎日期")),
        Column("confirm_date", cells.day, ("确认日期", "交易确认日期")),
        Column("kind", _named(facts.CONFIRMATION_KINDS), (*_KIND, "申赎类型", "申赎类别", "申赎标志", "确认类型")),
        Column("units", _sum, ("确认份额", "份额", "确认份数", "申赎份额", "基金份额")),
        Column("amount", _sum, ("确认金额", "金额", "申赎金额")),
        optional(
            "fee_to_fund",
            _fee,
            _FEE_TO_FUND,
            ZERO,
        ),
        VOID,
        optional("fee_to_others", _fee, ("应付赎回费",), ZERO),
    ),
    harmless=r"(基金|产品)(名称|简称)|(单位|份额|基金|成交|确认)?净值|申请(金额|份额)",
)
PAYMENTS = Table(
    "payments",
    Text("Payments", "付款"),
    (
        REF,
        FUND,
        replace(DATE, aliases=("付款日期", "支付日期", "划款日期", *DATE.aliases)),
        Column(
            "kind",
            _named(facts.PAYMENT_KINDS),
            (
                *_KIND,
                "费用类别",
                "费用种类",
                "费用名称",
                "费用项目",
                "付款类型",
                "付款类别",
                "支付类型",
                "款项类型",
                "款项类别",
            ),
        ),
        ANY_CLASS,
        Column("amount", _sum, ("金额", "付款金额", "支付金额", "划款金额")),
        optional("currency", cells.currency, ("币种", "货币"), YUAN),
        optional("account", cells.code, ("会计科目",), ""),
        optional("detail", cells.text, ("明细",), ""),
        VOID,
        optional("returned", cells.yes_no, ("退回",), False),
        optional("separate", cells.yes_no, ("非指令付款",), False),
    ),
)


def _check_opening(values: dict[str, Any], context: ImportContext) -> Iterator[Fault]:
    item, quantity = values["item"], values["quantity"]
    values["due_key"] = str(values["due"] or "")
    if item in (OpeningKind.POSITION, OpeningKind.UNITS) and quantity is None:
        yield "quantity", Text("a value is required", "不能为空")
    elif item == OpeningKind.UNITS:
        yield from fill_sole_class(values, context)
        if quantity < 0 or quantity != round(quantity, 2) or (values["amount"] and not quantity):
            yield (
                "quantity",
                Text("a class with net assets has units, to two places", "有资产净值的类别须有份额，保留两位小数"),
            )
    elif item == OpeningKind.POSITION:
        yield from _check_position(values, context)
    elif item == OpeningKind.RUNNING_FIGURE and (quantity is None or not _RUNNING_FIGURE.fullmatch(values["detail"])):
        yield (
            "detail",
            Text("name a running figure, and give it in `quantity`", "请填写备查数据的名称，并在数量列填写数值"),
        )
    elif item == OpeningKind.BALANCE and not _ACCOUNT.fullmatch(values["account"]):
        yield "account", _NO_ACCOUNT


def _check_position(values: dict[str, Any], context: ImportContext) -> Iterator[Fault]:
    values["currency"] = YUAN  # cost is in yuan, whatever the instrument is priced in
    if not values["instrument"]:
        yield "instrument", Text("a position needs its instrument", "持仓须填写证券代码")
        return
    kind = context.instruments[values["instrument"]].kind
    if kind in BORROWINGS:
        owed = ("quantity", "amount", "accrued_interest", "market_value")
        values |= {column: -abs(values[column]) for column in owed if values[column]}
    elif values["quantity"] < 0 and kind not in MAY_BE_NEGATIVE:
        yield "quantity", Text("only a future or another derivative can be held short", "只有期货等衍生品可以持有空头")


def _check_trade(values: dict[str, Any], context: ImportContext) -> Iterator[Fault]:
    instrument = context.instruments[values["instrument"]]
    if values["settle_date"]:
        may_be_prepaid = values["side"] == Side.BUY and is_paid_ahead(instrument, values["trade_date"])
        yield from check_settle_date(values, "trade_date", may_be_prepaid=may_be_prepaid)
    if values["commission"] and instrument.kind in FUTURES | FORWARDS:
        yield "commission", Text("a contract's fees are all taken at once", "期货、远期的费用均即时扣收")
    if is_quoted_by_rate(instrument):
        yield from check_repo(values, instrument)
        return
    if instrument.kind in LOANS and instrument.interest_rate is not None and values["price"] != 1:
        yield "price", Text("the quantity is the principal, and the price is 1", "数量为本金，价格为 1")
    if values["amount"] is not None:
        units = values["quantity"] * (
            (instrument.multiplier or ONE) if instrument.kind in FUTURES | {"option"} else ONE
        )
        if fault := amount_fault(values["amount"], units, values["price"]):
            yield "amount", fault
    if instrument.kind not in _OPENED_AND_CLOSED:
        values["effect"] = ""
    elif instrument.kind in FUTURES and not values["effect"]:
        yield "effect", Text("a future's trade is `open` or `close`", "期货交易须填写开仓或平仓")
    if values["fx_rate"] is None and _is_through_connect(instrument, values, context):
        yield "fx_rate", Text("a Stock Connect trade needs the rate at which it settles", "港股通交易须填写结算汇率")


def _is_through_connect(instrument: Instrument, values: dict[str, Any], context: ImportContext) -> bool:
    if instrument.market != "HK":
        return False
    try:
        terms = context.once(_terms_book)[values["fund_id"]].on(values["trade_date"])
    except Refusal:
        return False  # the close says what is wrong with its terms
    held = as_held(instrument, terms)
    return settlement_currency(held) != held.currency


def _terms_book(context: ImportContext) -> TermsBook:
    return TermsBook([fund.pk for fund in context.funds.values()])


def _check_confirmation(values: dict[str, Any], context: ImportContext) -> Iterator[Fault]:
    yield from fill_sole_class(values, context)
    if values["confirm_date"] < values["trade_date"]:
        yield "confirm_date", Text("it is before the trade date", "早于申请日期")
    if values["fee_to_fund"] + values["fee_to_others"] > (
        values["amount"] if values["kind"] in (ConfirmationKind.REDEMPTION, ConfirmationKind.CONVERSION_OUT) else ZERO
    ):
        yield (
            "fee_to_fund",
            Text("only a redemption leaves a fee, and no more than its amount", "仅赎回可有，且不得超过确认金额"),
        )


def _check_payment(values: dict[str, Any], context: ImportContext) -> Iterator[Fault]:
    if values["returned"]:
        values["amount"] = -values["amount"]
    if values["kind"] in (PaymentKind.SALES_SERVICE_FEE, PaymentKind.DISTRIBUTION):
        yield from fill_sole_class(values, context)
    if values["kind"] in (PaymentKind.PAYABLE, PaymentKind.RECEIVABLE) and not _ACCOUNT.fullmatch(values["account"]):
        yield "account", _NO_ACCOUNT
    if values["kind"] in (PaymentKind.EXPENSE, PaymentKind.OTHER_INCOME) and values["account"] not in (
        "",
        *CASH_RESULTS,
    ):
        accounts = ", ".join(CASH_RESULTS)
        yield "account", Text(f"leave it blank, or give one of {accounts}", f"请留空，或填写 {accounts} 之一")
    if values["kind"] == PaymentKind.PREPAYMENT:
        named = {"instrument": values["detail"].upper()}
        yield from (("detail", message) for _, message in context.resolve_instrument(named, must_be_known=True))
        values["detail"] = named["instrument"]
    if values["kind"] == PaymentKind.ACCRUED_COST and not values["detail"]:
        yield "detail", Text("name the cost, as [costs] does", "请填写费用名称，与条款的“预提费用”一致")
    if values["kind"] in OWED_IN_YUAN and values["currency"] != YUAN:
        yield "currency", Text("this is owed in yuan", "该款项以人民币计")


_KEPT_OF_A_TRADE = Keeping(
    follows={"amount": ("instrument", "quantity", "price"), "accrued": ("instrument",), "commission": ("fees",)}
)

TABLES = [
    Importable(OPENING, facts.OpeningBalance, order=40, check=_check_opening),
    Importable(TRADES, facts.Trade, keeping=_KEPT_OF_A_TRADE, check=_check_trade, store=store_trades),
    Importable(REGISTRAR, facts.Confirmation, check=_check_confirmation),
    Importable(
        PAYMENTS,
        facts.Payment,
        check=_check_payment,
        store=store_payments,
        exported=lambda row: {"amount": abs(row.amount)},
    ),
    *DEALING_TABLES,
]
