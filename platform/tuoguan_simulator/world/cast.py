"""The invented securities, and one fund of each type."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial

from tuoguan_simulator.model.calendars import DAY, EXCHANGE, add_months, days_after
from tuoguan_simulator.model.funds import Fund, FundType
from tuoguan_simulator.model.money import percent
from tuoguan_simulator.model.securities import BondTerms, DayCount, Kind, Security
from tuoguan_simulator.plan import Plan

PINE, CEDAR, MAPLE = "青松基金管理有限公司", "云杉基金管理有限公司", "丹枫基金管理有限公司"
_OTHER_MANAGER, _OTHER_BANK = "白桦基金管理有限公司", "望江银行股份有限公司"
_TREASURY = "中华人民共和国财政部"
_STEMS = "甲乙丙丁戊己庚辛壬癸子丑寅卯"


def cast_funds(plan: Plan) -> list[Fund]:
    """The funds of the plan's types. Between them they hold every security of the world."""
    stocks, bonds, bank = _stocks(), _interbank_bonds(plan), plan.custodian
    etf = Security("510901.SH", "云杉示例ETF", Kind.FUND, CEDAR, fund_category="equity", fund_custodian=bank)
    money_fund = Security(
        "920009.OF", "示例货币", Kind.FUND, _OTHER_MANAGER, fund_category="money", fund_custodian=_OTHER_BANK
    )
    exchange_bond = Security(
        "019901.SH", "示例国债沪", Kind.GOVERNMENT_BOND, _TREASURY, bond_terms(plan, "019901", 2, DayCount.NO_LEAP)
    )
    balanced = (*stocks[:8], *_connect_stocks(), exchange_bond, *_futures(plan))
    funds = [
        _fund(1, "青松稳健混合", FundType.MIXED, PINE, "1.00 0.20 0.30", balanced, daily_cost=Decimal("98.90")),
        _fund(2, "青松先进制造股票", FundType.EQUITY_SECTOR, PINE, "1.50 0.25", stocks[2:], fee_day=3),
        _fund(3, "云杉示例指数", FundType.EQUITY_INDEX, CEDAR, "0.50 0.10 0.25", stocks[:12], fee_day=4),
        _fund(4, "丹枫纯债", FundType.BOND, MAPLE, "0.30 0.10 0.20", (*bonds[:6], *_ending_bonds(plan)), fee_day=3),
        _fund(5, "云杉国债指数", FundType.BOND_INDEX, CEDAR, "0.15 0.05", bonds[2:], fee_day=5),
        _fund(
            6,
            "青松优选基金中基金",
            FundType.FOF,
            PINE,
            "0.60 0.20",
            (*_open_funds(bank), etf, money_fund),
            redemption_lag=5,
        ),
        _fund(7, "云杉示例ETF联接", FundType.FEEDER, CEDAR, "0.50 0.10 0.25", (etf,), fee_day=4),
        replace(
            _fund(8, "丹枫美元债券QDII", FundType.QDII, MAPLE, "0.80 0.25 0.40", dollar_bonds(plan), fee_day=5),
            confirmation_lag=2,
            subscription_lag=3,
            redemption_lag=6,
        ),
    ]
    return [replace(fund, custodian=bank) for fund in funds if fund.type in plan.types]


def _fund(
    number: int,
    name: str,
    type_: FundType,
    manager: str,
    fees: str,
    portfolio: tuple[Security, ...],
    *,
    fee_day: int = 2,
    redemption_lag: int = 3,
    daily_cost: Decimal | None = None,
) -> Fund:
    """`fees` are those of management, custody and any sales service, in per cent."""
    management, custody, *sales = map(percent, fees.split())
    fund = Fund(f"9100{number}1", name, type_, manager, management, custody, portfolio, next(iter(sales), None))
    return replace(fund, fee_day=fee_day, redemption_lag=redemption_lag, daily_cost=daily_cost)


def _stocks() -> tuple[Security, ...]:
    codes = (f"0029{at:02}.SZ" if at % 2 else f"6039{at:02}.SH" for at in range(len(_STEMS)))
    return tuple(
        Security(code, f"示例{stem}", Kind.STOCK, f"示例{stem}股份有限公司")
        for code, stem in zip(codes, _STEMS, strict=True)
    )


def _connect_stocks() -> tuple[Security, ...]:
    return tuple(
        Security(f"0990{at}.HK", f"港股{stem}", Kind.CONNECT_STOCK, f"港股{stem}控股有限公司")
        for at, stem in enumerate(_STEMS[:2])
    )


def _futures(plan: Plan) -> tuple[Security, ...]:
    """The quarterly contracts, each ending on its month's third Friday, until well after the run."""
    days = days_after(plan.take_on + 7 * DAY, add_months(plan.last_day, 4))
    fridays = (day for day in days if day.month % 3 == 0 and day.weekday() == 4 and 15 <= day.day <= 21)
    return tuple(
        Security(
            f"IF{day:%y%m}.CFE", f"示例股指{day:%y%m}", Kind.INDEX_FUTURE, "", expires_on=EXCHANGE.on_or_after(day)
        )
        for day in fridays
    )


def _open_funds(custodian: str) -> tuple[Security, ...]:
    """One is of the FOF's own manager, one of its own custodian, and one of both."""
    parties = [
        (PINE, _OTHER_BANK),
        (_OTHER_MANAGER, custodian),
        (PINE, custodian),
        *[(_OTHER_MANAGER, _OTHER_BANK)] * 4,
    ]
    return tuple(
        Security(
            f"92000{at}.OF", f"示例基金{_STEMS[at]}", Kind.FUND, manager, fund_category="bond", fund_custodian=bank
        )
        for at, (manager, bank) in enumerate(parties)
    )


def _interbank_bonds(plan: Plan) -> tuple[Security, ...]:
    """The two that both bond funds hold first pay a coupon early in any run, with a session before it to deal on."""
    early = [EXCHANGE.after(day) for day in plan.sessions[:3]]
    coupon_dates = {2: early[0], 3: early[-1]}
    return tuple(
        Security(
            f"23990{at}.IB",
            f"示例国债{_STEMS[at]}",
            Kind.GOVERNMENT_BOND,
            _TREASURY,
            bond_terms(plan, f"23990{at}", 1 + at % 2, DayCount.ACTUAL, coupon_dates.get(at)),
            quoted_full=at % 3 == 0,
        )
        for at in range(8)
    )


def _ending_bonds(plan: Plan) -> tuple[Security, ...]:
    """Company bonds that are called or mature within the run. A maturity may fall on any day."""
    terms = partial(bond_terms, plan, frequency=1, day_count=DayCount.ACTUAL)
    called = [
        Security(
            f"228090{at}.IB", f"示例可赎回债{at}", Kind.CORPORATE_BOND, f"示例城建{at}号", terms(f"call {at}"), day
        )
        for at, day in enumerate(plan.some_sessions("calls", 2, spare=1))
    ]
    maturity = plan.some_sessions("maturity", 1, spare=3)[0] + DAY * plan.random("maturity day").randint(1, 3)
    short = replace(terms("maturing"), start=add_months(maturity, -48), maturity=maturity)
    return (*called, Security("2280919.IB", "示例到期债", Kind.CORPORATE_BOND, "示例交通集团", short))


def dollar_bonds(plan: Plan, count: int = 10) -> tuple[Security, ...]:
    return tuple(
        Security(
            f"SLB{at}.US",
            f"示例美元债{_STEMS[at]}",
            Kind.CORPORATE_BOND,
            f"Example {at} Inc.",
            bond_terms(plan, f"SLB{at}", 2, DayCount.THIRTY),
        )
        for at in range(count)
    )


def bond_terms(
    plan: Plan, name: str, frequency: int, day_count: DayCount, coupon_date: date | None = None
) -> BondTerms:
    random = plan.random(f"bond {name}")
    coupon_date = coupon_date or add_months(plan.take_on.replace(day=random.randint(1, 28)), random.randint(0, 11))
    rate = Decimal(random.randint(180, 420)) / 10000
    return BondTerms(add_months(coupon_date, -48), add_months(coupon_date, 48), rate, frequency, day_count)
