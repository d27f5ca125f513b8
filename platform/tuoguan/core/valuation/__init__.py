"""Ways to value a holding. A fund type chooses one for each kind, and a fund's terms may choose another."""

from tuoguan.core.instruments import EQUITY_LINKED_BONDS, FORWARDS, LOANS
from tuoguan.core.valuation import contracts, debt, funds, quoted, untradable
from tuoguan.core.valuation.method import Eve, Method, Valued
from tuoguan.core.valuation.unit_price import PerUnit

__all__ = ["Eve", "Method", "Valued"]

METHODS: dict[str, Method] = {
    "price": PerUnit(quoted.clean_price),
    "full_price": PerUnit(quoted.full_price),
    "close_less_interest": PerUnit(quoted.close_less_interest),
    "principal": debt.at_principal,
    "amortised_cost": debt.amortised_cost,
    "principal_daily": debt.principal_daily,
    debt.AMORTISED_DAILY: debt.amortised_daily,
    "cost": untradable.at_cost,
    "until_listed": untradable.until_listed,
    "listed_price": untradable.at_listed_price,
    "lock_up_discount": untradable.at_lock_up_discount,
    "nav": PerUnit(funds.nav),
    "by_kind_of_fund": PerUnit(funds.by_kind_of_fund),
    "premium": contracts.at_premium,
    "contract": contracts.against_contract_price,
}

# `[valuation]` may name these beside the kinds. They come before the holding's kind.
UNLISTED, LOCKED_UP = "unlisted", "locked_up"

DEFAULT_METHOD = "price"
# What the standards prescribe, for a type that does not choose.
STANDARD_METHODS = (
    dict.fromkeys(LOANS, "principal")
    | dict.fromkeys(FORWARDS, "contract")
    | dict.fromkeys(EQUITY_LINKED_BONDS, "close_less_interest")
    | {"option": "premium", "fund": "by_kind_of_fund", UNLISTED: "until_listed", LOCKED_UP: "lock_up_discount"}
)
