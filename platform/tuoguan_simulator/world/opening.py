"""The funds as they stand when the bank takes them on."""

from decimal import Decimal

from tuoguan_simulator.books.books import Books, Close
from tuoguan_simulator.books.valuation import worth
from tuoguan_simulator.model.funds import Fund, FundType
from tuoguan_simulator.model.money import YUAN, ZERO, percent, quotient, rounded
from tuoguan_simulator.model.records import ClassNav, Prices
from tuoguan_simulator.model.securities import Kind, Market, Security
from tuoguan_simulator.plan import Plan

_INVESTED, _IN_CLASS_C = percent(89), percent(30)
_FUTURES_MARGIN = Decimal("2000000.00")


def opening_books(plan: Plan, fund: Fund, prices: Prices) -> Books:
    random, day = plan.random(f"opening {fund.code}"), plan.take_on
    size = Decimal(random.randint(8_000_000_000, 30_000_000_000)) / 100
    for_one_weight = size * _INVESTED / sum(map(_weight, fund.portfolio))
    invested = {security: for_one_weight * _weight(security) for security in fund.portfolio}
    if fund.opening_shares:
        invested = {security: size * share for security, share in fund.opening_shares.items()}
    held = {
        security: 1000 * quotient(yuan, worth(fund, security, Decimal(1000), day, prices), 0)
        for security, yuan in invested.items()
        if yuan
    }
    values = {security: worth(fund, security, quantity, day, prices) for security, quantity in held.items()}
    margin = _FUTURES_MARGIN if any(each.kind is Kind.INDEX_FUTURE for each in fund.portfolio) else ZERO
    cash = {YUAN: size - sum(values.values()) - margin}
    if fund.type is FundType.QDII:
        cash["USD"] = quotient(cash[YUAN] * percent(40), prices.rates["USD"])
        cash[YUAN] -= prices.in_yuan(cash["USD"], "USD")
    in_c = rounded(size * _IN_CLASS_C)
    navs = {}
    unit_nav = Decimal(random.randint(1200, 1350)) / 1000
    for name, net_assets in ({"A": size - in_c, "C": in_c} if fund.sales_service else {"A": size}).items():
        units = quotient(net_assets, unit_nav - (name == "C") * percent("0.7"))
        navs[name] = ClassNav(fund, name, day, net_assets, units, quotient(net_assets, units, 4))
    books = Books(fund, held, cash, Close(day, values, navs))
    books.margin = margin
    return books


def _weight(security: Security) -> int:
    """A company's bond at home and a money fund are small holdings, to stay within their limits."""
    if security.kind is Kind.INDEX_FUTURE:
        return 0
    is_company_bond = security.kind is Kind.CORPORATE_BOND and security.market is Market.INTERBANK
    return 1 if is_company_bond or security.is_money_fund else 3
