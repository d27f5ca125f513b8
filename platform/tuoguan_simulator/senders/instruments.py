"""A security as a row of `instruments`. Day counts are left to each market's default."""

from tuoguan_simulator.model.money import as_percent
from tuoguan_simulator.model.securities import Kind, Security
from tuoguan_simulator.senders.formats import Row


def instrument_row(security: Security) -> Row:
    row: dict[str, object] = {
        "instrument": security.code,
        "name": security.name,
        "kind": security.kind,
        "issuer": security.issuer,
        "currency": security.currency,
        "outstanding": 5_000_000_000,
    }
    if terms := security.bond or security.loan:
        row |= {"start": terms.start, "maturity": terms.maturity, "interest_rate": as_percent(terms.rate)}
        row["frequency"] = security.bond.frequency if security.bond else 0
    if security.kind is Kind.ABS:
        row["originator"] = security.issuer
    if security.kind is Kind.FUND:
        row |= {"fund_manager": security.issuer, "fund_custodian": security.fund_custodian}
        row |= {"fund_category": security.fund_category, "fund_form": "etf" if security.is_etf else "open_end"}
    if security.kind is Kind.INDEX_FUTURE:
        row |= {"maturity": security.expires_on, "multiplier": security.multiplier, "margin_rate": "0.12"}
    return row
