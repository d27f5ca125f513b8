"""The files with which the bank takes its funds on."""

from collections.abc import Iterator
from datetime import date

from tuoguan_simulator.books.books import Books
from tuoguan_simulator.books.dues import SETTLED_ONE_BY_ONE, Cause
from tuoguan_simulator.model.calendars import DAY
from tuoguan_simulator.model.funds import BANK_INTEREST, INTEREST_DAYS_IN_YEAR, AccountKind, Fund, FundType
from tuoguan_simulator.model.money import YUAN, as_percent
from tuoguan_simulator.senders.bills import PAYEES_BANK, SENDER, payee_of
from tuoguan_simulator.senders.formats import Row, delimited
from tuoguan_simulator.senders.instruments import instrument_row
from tuoguan_simulator.senders.vendors import vendors_files
from tuoguan_simulator.world.world import World

_LISTS = {
    FundType.EQUITY_SECTOR: "sector_pool",
    FundType.EQUITY_INDEX: "index_constituents",
    FundType.BOND_INDEX: "index_constituents",
    FundType.FEEDER: "target_etf",
}


def take_on_files(world: World) -> dict[str, bytes]:
    funds, day = world.funds, world.plan.take_on
    tables: dict[str, list[Row]] = {
        "instruments": [instrument_row(security) for security in world.markets.securities],
        "opening": [row for books in world.books.values() for row in _opening(books, day)],
        "accounts": [row for fund in funds for row in _accounts(fund, day)],
        "payees": [row for fund in funds for row in _payees(fund)],
        "authorisations": [
            {"fund": fund.code, "sender": SENDER, "from": day, "confirmed_at": f"{day - 10 * DAY} 10:00"}
            for fund in funds
        ],
        "expected_files": [
            {"fund": fund.code, "expected_file": name, "expected": "yes"}
            for fund in funds
            for name in ("bank_statement", "manager_nav")
        ],
        "lists": [
            {"fund": fund.code, "list": _LISTS[fund.type], "member": security.code, "from": day}
            for fund in funds
            for security in fund.portfolio
            if fund.type in _LISTS
        ],
    }
    return (
        {f"{fund.code}.toml": _terms(fund).encode() for fund in funds}
        | {f"{name}.csv": delimited(rows) for name, rows in tables.items() if rows}
        | {dispatch.name: dispatch.content for dispatch in vendors_files(world)}
    )


def causes_with_a_payee_on_record(fund: Fund) -> list[Cause]:
    markets = {security.market for security in fund.portfolio}
    return [Cause.MANAGEMENT_FEE, *(cause for market, cause in SETTLED_ONE_BY_ONE.items() if market in markets)]


def _terms(fund: Fund) -> str:
    terms = f"""\
code = "{fund.code}"
name = "{fund.name}"
type = "{fund.type}"
manager = "{fund.manager}"
custodian = "{fund.custodian}"
effective = 2019-03-01

[fees]
management = "{as_percent(fund.management)}"
custody = "{as_percent(fund.custody)}"

[settlement]
subscription = {fund.subscription_lag}
redemption = {fund.redemption_lag}

[interest]
bank = "{as_percent(BANK_INTEREST)}"
days_in_year = {INTEREST_DAYS_IN_YEAR}

[[classes]]
code = "A"
"""
    if fund.sales_service:
        terms += f'\n[[classes]]\ncode = "C"\nsales_service = "{as_percent(fund.sales_service)}"\n'
        terms += f'\n[registrar.codes]\nC = "{fund.class_code("C")}"\n'
    if fund.daily_cost:
        terms += f'\n[costs.daily]\naccounts = "{fund.daily_cost}"\n'
    return terms


def _opening(books: Books, day: date) -> Iterator[Row]:
    """Holdings cost a little less than they are worth, so most of the profit is realised and can be distributed."""
    own, close = {"fund": books.fund.code, "date": day}, books.previous
    for security, quantity in books.held.items():
        cost = close.values[security] * 95 // 100
        yield own | {"item": "position", "instrument": security.code, "quantity": quantity, "amount": cost}
    for currency, amount in books.cash.items():
        yield own | {"item": "cash", "currency": currency, "amount": amount}
    if books.margin:
        yield own | {"item": "futures_margin", "amount": books.margin}
    for name, nav in close.navs.items():
        yield own | {"item": "units", "class": name, "quantity": nav.units, "amount": nav.net_assets}


def _accounts(fund: Fund, day: date) -> Iterator[Row]:
    abroad = (AccountKind.OVERSEAS_CASH,)
    at_home = (AccountKind.SHANGHAI, AccountKind.SHENZHEN)
    for kind in (
        AccountKind.CUSTODY,
        AccountKind.REGISTRAR_CLEARING,
        *(abroad if fund.type is FundType.QDII else at_home),
    ):
        name = payee_of(fund, Cause.REGISTRAR).name if kind is AccountKind.REGISTRAR_CLEARING else fund.name
        currency = "USD" if kind in abroad else YUAN
        yield {
            "fund": fund.code,
            "kind": kind,
            "number": fund.account(kind),
            "name": name,
            "currency": currency,
            "opened": day,
        }


def _payees(fund: Fund) -> Iterator[Row]:
    for cause in causes_with_a_payee_on_record(fund):
        payee = payee_of(fund, cause)
        yield {
            "fund": fund.code,
            "kind": cause,
            "payee_name": payee.name,
            "payee_account": payee.account,
            "payee_bank": PAYEES_BANK,
        }
