"""The tables that funds and managers supply for the limits."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from tuoguan.core.instruments import InstrumentKind
from tuoguan.core.limits.manager import PORTFOLIO_KINDS
from tuoguan.core.limits.words import list_titles
from tuoguan.core.problems import Place, Problem
from tuoguan.core.text import Text, name_key
from tuoguan.foundation.funds.terms import TermsBook
from tuoguan.foundation.intake.context import ImportContext
from tuoguan.foundation.intake.importable import Fault, Importable, Incoming, Keeping, Stored
from tuoguan.foundation.intake.versions import store_versions
from tuoguan.foundation.parties.models import Party, PartyKind
from tuoguan.oversight.supervision import models
from tuoguan.oversight.supervision.list_names import INDEX, list_named, lists_read
from tuoguan.oversight.supervision.lists import CONFIRMED_LISTS, ListBook
from tuoguan.oversight.supervision.models.of_funds import ACTIVITIES, Reported
from tuoguan.oversight.supervision.reference_imports import AS_OF, REFERENCE_TABLES
from tuoguan.readers import cells
from tuoguan.readers.tables import FUND, INSTRUMENT, REF, VOID, Column, Table, optional
from tuoguan.runtime.policy import Right, visible

_size = cells.positive(cells.number)


def _list_name(cell: str) -> str:
    return list_named(cells.code(cell))


def _named(labels: dict[str, Text]) -> cells.Parser:
    return cells.choice({key: (label.zh,) for key, label in labels.items()})


_FROM = Column(
    "from",
    cells.day,
    ("起始日", "起始日期", "生效日期", "生效日", "开始日期", "调入日期", "纳入日期"),
    attribute="first_day",
)
_THROUGH = optional(
    "through",
    cells.day,
    ("截止日", "截止日期", "失效日期", "结束日期", "终止日期", "到期日", "调出日期"),
    attribute="last_day",
)

LISTS = Table(
    "lists",
    Text("Lists", "名单"),
    (
        FUND,
        Column(
            "list",
            _list_name,
            ("名单", "名单类型", "名单名称", "名单类别", "证券池", "清单", "列表", "池类型"),
            attribute="list_name",
        ),
        Column(
            "member",
            cells.text,
            (
                "成员",
                "名单成员",
                "成员代码",
                "证券代码",
                "证券",
                "代码",
                "成分",
                "成份",
                "成分券",
                "成份券",
                "机构名称",
            ),
        ),
        _FROM,
        _THROUGH,
        optional("settlement_method", cells.text, ("结算方式",), ""),
        optional("confirmed", cells.day, ("确认日", "确认日期")),
        VOID,
    ),
    harmless=r"(指数|成分券)(代码|名称|英文名称)|交易所英文名称|权重",
)
ELSEWHERE = Table(
    "holdings_elsewhere",
    Text("Holdings at other custodians", "他行托管持仓"),
    (
        Column("manager", cells.text, ("管理人", "基金管理人")),
        AS_OF,
        Column("portfolio", _named(PORTFOLIO_KINDS), ("组合类型",)),
        replace(INSTRUMENT, required=False, blank="", attribute="security"),
        Column("quantity", cells.positive(cells.number, or_zero=True), ("数量", "持仓数量")),
        VOID,
    ),
)
BIDS = Table(
    "bids",
    Text("Bids for new shares", "新股申购"),
    (
        REF,
        FUND,
        Column("bid_date", cells.day, ("申购日期", "申报日期")),
        INSTRUMENT,
        Column("quantity", _size, ("申报数量", "申购数量")),
        Column("price", _size, ("申报价格", "申购价格")),
        optional("offering", _size, ("本次发行总量", "发行总量")),
        VOID,
    ),
)
COLLATERAL = Table(
    "collateral",
    Text("Collateral", "质押品"),
    (
        FUND,
        Column("repo", cells.instrument_code, ("逆回购代码", "回购代码")),
        replace(INSTRUMENT, aliases=("质押券代码", *INSTRUMENT.aliases)),
        Column("pledged", cells.day, ("质押日", "质押日期")),
        optional("released", cells.day, ("解押日", "解押日期")),
        VOID,
    ),
)
PAPERS = Table(
    "offering_papers",
    Text("Papers of restricted securities", "流通受限证券资料"),
    (FUND, INSTRUMENT, Column("papers_received", cells.day, ("资料收到日",)), VOID),
)
PROHIBITED = Table(
    "activities",
    Text("Prohibited activities", "禁止行为"),
    (
        REF,
        FUND,
        Column("activity", _named(ACTIVITIES), ("行为", "禁止行为")),
        optional("party", cells.text, ("对方",), ""),
        Column("amount", cells.positive(cells.money, or_zero=True), ("金额",)),
        _FROM,
        _THROUGH,
        VOID,
    ),
)
LOANS = Table(
    "securities_lent",
    Text("Loans of securities", "证券出借"),
    (
        REF,
        FUND,
        INSTRUMENT,
        Column("quantity", _size, ("出借数量", "数量")),
        Column("lent_on", cells.day, ("出借日", "出借日期")),
        Column("due_back", cells.day, ("归还日", "归还日期")),
        VOID,
    ),
)
LOCKED = Table(
    "locked_quantities",
    Text("Locked-up quantities", "限售持仓"),
    (FUND, INSTRUMENT, Column("locked_quantity", _size, ("限售数量",)), _FROM, _THROUGH, VOID),
)
NIL_RETURNS = Table(
    "nil_returns",
    Text("Nil returns", "零报告"),
    (FUND, Column("nil_of", _named(Reported.labels()), ("零报告事项",)), _FROM, _THROUGH, VOID),
)


def _check_loan(values: dict[str, Any], context: ImportContext) -> Iterator[Fault]:
    if values["due_back"] <= values["lent_on"]:
        yield "due_back", Text("it is not after `lent_on`", "须晚于出借日")


def _check_span(values: dict[str, Any], context: ImportContext) -> Iterator[Fault]:
    if values["last_day"] and values["last_day"] < values["first_day"]:
        yield "through", Text("it is before `from`", "早于起始日")


def _check_member(values: dict[str, Any], context: ImportContext) -> Iterator[Fault]:
    yield from _check_span(values, context)
    from_manager = context.actor.manager_id is not None
    if from_manager and values["confirmed"]:
        yield "confirmed", Text("only the custodian confirms a list", "名单须由托管人确认")
    values["needs_confirmation"] = from_manager and values["list_name"] in CONFIRMED_LISTS
    if values["list_name"] in CONFIRMED_LISTS:
        return
    member = cells.fold(values["member"])
    # A member is an instrument, or a firm's name, which is kept as written.
    if member.isascii() and len(member) <= 64 and any(map(str.isdigit, member)) and " " not in member:
        try:
            named = {"instrument": cells.instrument_code(member)}
        except cells.BadCell as bad:
            yield "member", bad.message
            return
        yield from (("member", message) for _, message in context.resolve_instrument(named, must_be_known=False))
        values["member"] = named["instrument"]
    elif member.upper() in context.instruments:
        values["member"] = member.upper()


def _store_lists(rows: Sequence[Incoming], context: ImportContext) -> Stored:
    """A list that no rule reads is only a warning, since a plugin or a coming amendment may read it."""
    firsts = {(row.values["fund_id"], row.values["list_name"]): row for row in reversed(rows) if not row.values["void"]}
    book = TermsBook({fund_id for fund_id, _ in firsts})
    for (fund_id, name), row in firsts.items():
        if name not in (read := lists_read(book, fund_id)):
            names = sorted(read)
            in_chinese = "、".join(list_titles().get(each, Text(each)).zh for each in names)
            message = Text(
                f"no rule of this fund reads a list named {name}, so it has no effect; "
                f"its rules read {', '.join(names)}",
                f"该基金没有规则使用名为“{name}”的名单，该名单不起作用；其规则使用的名单为：{in_chinese}",
            )
            context.warnings.append(Problem(message, Place(row.label, row.number, "list")))
    context.warnings += _left_the_index(rows)
    return store_versions(models.ListMember, rows, context.problems)


def _left_the_index(rows: Sequence[Incoming]) -> Iterator[Problem]:
    """An index's publisher sends the whole list each time, and never says who has left it."""
    sent: dict[tuple[int, date], list[Incoming]] = defaultdict(list)
    for row in (row for row in rows if row.values["list_name"] == INDEX and not row.values["void"]):
        sent[row.values["fund_id"], row.values["first_day"]].append(row)
    book = ListBook({fund_id for fund_id, _ in sent}, INDEX)
    for (fund_id, day), listed in sent.items():
        standing = book.on(fund_id, day).get(INDEX, frozenset())
        ended = {row.values["member"] for row in rows if row.values["fund_id"] == fund_id and row.values["last_day"]}
        left = sorted(standing - ended - {row.values["member"] for row in listed})
        is_whole_list = 2 * len(left) <= len(standing)
        if left and is_whole_list:
            names = ", ".join(left[:10]) + (", …" if len(left) > 10 else "")
            message = Text(
                f"members not in this list still count until each is given its `through`: {len(left)} ({names})",
                f"有 {len(left)} 个原成份券不在本名单中，填写截止日前仍计为成份券（{names}）",
            )
            yield Problem(message, Place(listed[0].label))


def _take_member_back(values: dict[str, Any], context: ImportContext) -> None:
    """A manager's withdrawal changes a list of firms, and so waits for the custodian as its rows do."""
    if context.actor.manager_id is not None:
        values |= {"needs_confirmation": values["list_name"] in CONFIRMED_LISTS, "confirmed": None}
    elif values["void"]:
        values["needs_confirmation"] = False


def _check_elsewhere(values: dict[str, Any], context: ImportContext) -> Iterator[Fault]:
    if values["security"]:
        named = {"instrument": values["security"]}
        yield from context.resolve_instrument(named, must_be_known=False)
        values["security"] = named["instrument"]
    elif values["quantity"]:
        yield "instrument", Text("only a nil return, of quantity 0, names none", "仅数量为 0 的空报告可不填证券代码")


def _store_elsewhere(rows: Sequence[Incoming], context: ImportContext) -> Stored:
    """A manager reports only for itself, and another's name is refused as an unknown one is."""
    managers = dict(visible(Party.objects.filter(kind=PartyKind.MANAGER), context.actor).values_list("name_key", "pk"))
    strangers: dict[str, Incoming] = {}
    for row in rows:
        name = row.values.pop("manager")
        row.values["manager_id"] = managers.get(name_key(name))
        if row.values["manager_id"] is None:
            strangers.setdefault(name, row)
    for name, row in strangers.items():
        message = Text(f"no fund's terms name the manager {name}", f"没有基金条款载明管理人 {name}")
        context.problems.append(Problem(message, Place(row.label, row.number, "manager"), "not_found"))
    return Stored() if strangers else store_versions(models.HoldingElsewhere, rows, context.problems)


def _check_collateral(values: dict[str, Any], context: ImportContext) -> Iterator[Fault]:
    repo = context.instruments.get(values["repo"])
    if repo is None or repo.kind != InstrumentKind.REVERSE_REPO:
        yield "repo", Text(f"{values['repo']} is not a known reverse repo", f"{values['repo']} 不是已知的逆回购")
    if values["released"] and values["released"] < values["pledged"]:
        yield "released", Text("it is before `pledged`", "早于质押日")


TABLES = [
    *REFERENCE_TABLES,
    Importable(
        LISTS,
        models.ListMember,
        right=Right.SUBMIT,
        check=_check_member,
        store=_store_lists,
        keeping=Keeping(never=["confirmed"]),
        on_withdrawal=_take_member_back,
    ),
    Importable(
        ELSEWHERE,
        models.HoldingElsewhere,
        right=Right.SUBMIT,
        check=_check_elsewhere,
        store=_store_elsewhere,
        exported=lambda row: {"manager": row.manager.name},
    ),
    Importable(BIDS, models.Bid, known_instruments=False),
    Importable(COLLATERAL, models.Collateral, check=_check_collateral),
    Importable(PAPERS, models.OfferingPapers),
    Importable(PROHIBITED, models.Activity, check=_check_span),
    Importable(LOANS, models.SecurityLoan, check=_check_loan),
    Importable(LOCKED, models.LockedQuantity, check=_check_span),
    Importable(NIL_RETURNS, models.NilReturn, right=Right.SUBMIT, check=_check_span),
]
