"""The simulator's funds, under the demo's own codes and names, and within their limits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from tuoguan_simulator.model.funds import Fund, FundType
from tuoguan_simulator.model.money import percent
from tuoguan_simulator.model.securities import DayCount, Kind, Security
from tuoguan_simulator.plan import Plan
from tuoguan_simulator.world.cast import PINE, bond_terms, cast_funds, dollar_bonds

BIRCH = "白桦基金管理有限公司"
COUNTERPARTY = "平湖银行股份有限公司"
NEW_LISTING = Security("603999.SH", "新程科技", Kind.STOCK, "新程科技股份有限公司")

Shares = Mapping[Security, Decimal]


@dataclass(frozen=True, slots=True)
class Profile:
    code: str
    name: str
    type: FundType
    manager: str


MIXED = Profile("900001", "青松稳健回报混合", FundType.MIXED, PINE)
SECTOR = Profile("900002", "青松医药健康股票", FundType.EQUITY_SECTOR, PINE)
BOND_INDEX = Profile("900003", "白桦国债指数", FundType.BOND_INDEX, BIRCH)
QDII = Profile("900004", "白桦美元债（QDII）", FundType.QDII, BIRCH)
FOF = Profile("900005", "青松养老优选（FOF）", FundType.FOF, PINE)
WAITING = Profile("900006", "白桦安泰混合", FundType.MIXED, BIRCH)
BOND = Profile("900007", "白桦添利纯债", FundType.BOND, BIRCH)
EQUITY_INDEX = Profile("900008", "白桦医药指数", FundType.EQUITY_INDEX, BIRCH)
FEEDER = Profile("900009", "白桦宽基ETF联接", FundType.FEEDER, BIRCH)

TROUBLED = (MIXED, SECTOR, BOND_INDEX, QDII, FOF, WAITING)
EVERY_TYPE = (*TROUBLED, BOND, EQUITY_INDEX, FEEDER)


def cast(plan: Plan, profiles: Sequence[Profile]) -> dict[Profile, Fund]:
    """Each has the fees and the lags of the simulator's fund of its type."""
    models = {fund.type: replace(fund, portfolio=tuple(map(_renamed, fund.portfolio))) for fund in cast_funds(plan)}
    models[FundType.BOND_INDEX] = replace(models[FundType.BOND_INDEX], sales_service=percent("0.10"))
    models[FundType.FEEDER] = replace(models[FundType.FEEDER], cash_kept=percent("5.5"))  # 90% must be in its ETF
    openings = _openings(plan, models)
    return {
        profile: replace(
            models[profile.type],
            code=profile.code,
            class_c_code=f"905{profile.code[3:]}",
            name=profile.name,
            manager=profile.manager,
            counterparty=COUNTERPARTY,
            daily_cost=None,  # its name is English
            portfolio=tuple(openings.get(profile) or models[profile.type].portfolio),
            opening_shares=openings.get(profile),
        )
        for profile in profiles
    }


def of_kind(fund: Fund, kind: Kind) -> list[Security]:
    return [security for security in fund.portfolio if security.kind is kind]


def _openings(plan: Plan, models: Mapping[FundType, Fund]) -> dict[Profile, Shares]:
    """For the funds that hold otherwise than the simulator's, mostly since it knows of no limits."""
    mixed, sector = models[FundType.MIXED], models[FundType.EQUITY_SECTOR]
    *stocks, favourite = dict.fromkeys([*of_kind(mixed, Kind.STOCK), *sector.portfolio])
    bonds = [*of_kind(mixed, Kind.GOVERNMENT_BOND), *models[FundType.BOND_INDEX].portfolio]
    balanced = _spread(of_kind(mixed, Kind.STOCK), "19") | _spread(bonds, "65")
    leases = Security(
        "2589901.IB", "沐川租赁优先A", Kind.ABS, "沐川融资租赁有限公司", bond_terms(plan, "abs", 1, DayCount.ACTUAL)
    )
    return {
        MIXED: balanced
        | _spread(of_kind(mixed, Kind.CONNECT_STOCK), "3")
        | _spread([leases], "2")
        | _spread(of_kind(mixed, Kind.INDEX_FUTURE), "0"),
        WAITING: balanced | _spread([NEW_LISTING], "0"),
        SECTOR: _spread(stocks, "80") | _spread([favourite], "8.2"),
        QDII: _spread([_renamed(bond) for bond in dollar_bonds(plan, 14)], "89"),
        FOF: _spread([each for each in models[FundType.FOF].portfolio if not each.is_etf], "89"),
        FEEDER: _spread(models[FundType.FEEDER].portfolio, "93.5"),
    }


def _spread(securities: Sequence[Security], per_cent: str) -> dict[Security, Decimal]:
    return dict.fromkeys(securities, percent(per_cent) / len(securities))


def _renamed(security: Security) -> Security:
    if security.is_etf:  # a feeder's target is its own manager's
        return replace(security, name="白桦宽基ETF", issuer=BIRCH)
    if security.issuer == BIRCH:  # the simulator has it as a manager that is no client
        return replace(security, issuer="沐川基金管理有限公司")
    if security.currency == "USD":
        return replace(security, issuer=f"示例{security.name[-1]}国际有限公司")
    return security
