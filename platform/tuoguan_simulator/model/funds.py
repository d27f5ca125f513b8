"""A fund as its agreement describes it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum

from tuoguan_simulator.model.securities import Security

CUSTODIAN = "青岚银行股份有限公司"
BANK_INTEREST = Decimal("0.0035")
INTEREST_DAYS_IN_YEAR = 360


class FundType(StrEnum):
    MIXED = "mixed"
    EQUITY_SECTOR = "equity_sector"
    EQUITY_INDEX = "equity_index"
    BOND = "bond"
    BOND_INDEX = "bond_index"
    FOF = "fof"
    FEEDER = "feeder"
    QDII = "qdii"


class AccountKind(StrEnum):
    CUSTODY = "custody"
    OVERSEAS_CASH = "overseas_cash"
    SHANGHAI = "securities_shanghai"
    SHENZHEN = "securities_shenzhen"
    REGISTRAR_CLEARING = "registrar_clearing"


_ACCOUNT_PREFIXES = {
    AccountKind.CUSTODY: "6200100",
    AccountKind.OVERSEAS_CASH: "6200840",
    AccountKind.SHANGHAI: "D890",
    AccountKind.SHENZHEN: "0899",
    AccountKind.REGISTRAR_CLEARING: "6200900",
}


@dataclass(frozen=True, repr=False)
class Fund:
    code: str
    name: str
    type: FundType
    manager: str
    management: Decimal
    custody: Decimal
    portfolio: tuple[Security, ...] = field(compare=False)
    sales_service: Decimal | None = None  # of the class C, if there is one
    confirmation_lag: int = 1
    subscription_lag: int = 2
    redemption_lag: int = 3
    fee_day: int = 2  # the working day of the month on which the last month's fees are paid
    daily_cost: Decimal | None = None
    custodian: str = CUSTODIAN
    class_c_code: str = ""  # by default the one after the fund's own
    counterparty: str = ""  # in the interbank market, if its deals name one
    cash_kept: Decimal = Decimal("0.08")
    # The share of the fund that is in each security at the take-on. By default they are about equal.
    opening_shares: Mapping[Security, Decimal] | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return f"Fund({self.code})"

    @property
    def classes(self) -> tuple[str, ...]:
        return ("A", "C") if self.sales_service else ("A",)

    def class_code(self, share_class: str) -> str:
        """As the registrar knows it."""
        if share_class == "C" and self.class_c_code:
            return self.class_c_code
        return str(int(self.code) + self.classes.index(share_class))

    def account(self, kind: AccountKind) -> str:
        return _ACCOUNT_PREFIXES[kind] + self.code


@dataclass(frozen=True)
class Amendment:
    fund: Fund
    applies_from: date
    management: Decimal
