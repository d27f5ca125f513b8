"""What a manager has to pay, and to whom."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from tuoguan_simulator.books.dues import Cause, Due
from tuoguan_simulator.model.funds import AccountKind, Fund
from tuoguan_simulator.model.money import in_words

SENDER = "划款经办"
PAYEES_BANK = "望江银行"
_PURPOSES = {
    Cause.MANAGEMENT_FEE: "支付{}管理费",
    Cause.CUSTODY_FEE: "支付{}托管费",
    Cause.SALES_SERVICE_FEE: "支付{}C类销售服务费",
    Cause.REGISTRAR: "赎回款",
    Cause.DISTRIBUTION: "分红款",
    Cause.INTERBANK: "银行间交收款",
    Cause.DEPOSIT: "定期存款",
    Cause.FUND_UNITS: "场外基金投资款",
    Cause.EXPENSE: "律师费",
}


@dataclass(frozen=True)
class Payee:
    name: str
    account: str


def payee_of(fund: Fund, cause: Cause) -> Payee:
    clearing = Payee(f"{fund.manager}清算户", fund.account(AccountKind.REGISTRAR_CLEARING))
    return {
        Cause.MANAGEMENT_FEE: Payee(fund.manager, f"6300100{fund.code}"),
        Cause.CUSTODY_FEE: Payee(fund.custodian, "6300200000001"),
        Cause.SALES_SERVICE_FEE: Payee(fund.manager, f"6300300{fund.code}"),
        Cause.INTERBANK: Payee("示例债券结算公司", "6300400000001"),
        Cause.FUND_UNITS: Payee("示例基金销售公司", "6300500000001"),
        Cause.DEPOSIT: Payee(fund.name, f"6300700{fund.code}"),
        Cause.EXPENSE: Payee("明衡律师事务所", "6300600000001"),
    }.get(cause, clearing)


@dataclass(frozen=True)
class Bill:
    fund: Fund
    due: Due
    amount: Decimal

    @property
    def payee(self) -> Payee:
        return payee_of(self.fund, self.due.cause)

    @property
    def purpose(self) -> str:
        return _PURPOSES[self.due.cause].format(self.due.subject)

    def elements(self, pay_date: date) -> dict[str, object]:
        """Those of its instruction. The custodian is left to tell the kind from the words and the sum."""
        return {
            "sender": SENDER,
            "purpose": self.purpose,
            "payDate": pay_date,
            "amount": self.amount,
            "amountInWords": in_words(self.amount),
            "payeeName": self.payee.name,
            "payeeAccount": self.payee.account,
            "payeeBank": PAYEES_BANK,
        }
