"""Expected credit loss: exposure × the chance of default × the loss if it comes (预期信用损失)."""

from decimal import Decimal

from tuoguan.core import chart
from tuoguan.core.booking.books import Books
from tuoguan.core.booking.valuer import CARRIED
from tuoguan.core.instruments import Instrument
from tuoguan.core.journal import Line
from tuoguan.core.money import ONE, ZERO, to_fen
from tuoguan.core.sections.credit_loss import CreditLossTerms
from tuoguan.core.state import Position
from tuoguan.core.valuation.debt import AMORTISING

PROVISION = "provision:"  # a memo for each holding. The provision is in its value, beside its cost
YEAR = 365
_AT_AMORTISED_COST = (*AMORTISING, "principal", "principal_daily")


def release_provisions(books: Books) -> None:
    """The day's trades and valuation work on values before any provision. Only its change is posted, at the end."""
    for code, provided in _provided(books).items():
        books.positions[code] = (held := books.positions[code])._replace(value=held.value + provided)


def _provided(books: Books) -> dict[str, Decimal]:
    memos = books.previous.memos.items()
    found = {name.removeprefix(PROVISION): amount for name, amount in memos if name.startswith(PROVISION)}
    return {code: amount for code, amount in found.items() if code in books.previous.positions}


def provide_for_credit_loss(books: Books) -> None:
    terms, before = books.terms.section(CreditLossTerms), _provided(books)
    for name in [name for name in books.memos if name.startswith(PROVISION)]:
        del books.memos[name]
    if not (terms.default_rates or before):
        return
    for code in sorted({*books.positions, *before}):
        held, wanted = books.positions.get(code), ZERO
        if held and held.method == CARRIED:
            wanted = before.get(code, ZERO)
        elif held and terms.default_rates and held.method in _AT_AMORTISED_COST and held.quantity > 0:
            wanted = _expected_loss(books, held, books.market.instruments[code], terms)
        if held and wanted:
            books.positions[code], books.memos[PROVISION + code] = held._replace(value=held.value - wanted), wanted
        change, account = wanted - before.get(code, ZERO), (held or books.previous.positions[code]).account
        books.post("credit_loss", [Line(chart.CREDIT_LOSS, change, code), Line(account + chart.GAIN, -change, code)])


def _expected_loss(books: Books, held: Position, instrument: Instrument, terms: CreditLossTerms) -> Decimal:
    """Over the next twelve months, or over its whole life once its risk has risen. In default the chance is 1."""
    code, rating = instrument.code, books.market.ratings.get(instrument.code)
    keys = (code, rating.grade if rating else "", instrument.kind)
    yearly = next((terms.default_rates[key] for key in keys if key in terms.default_rates), None)
    if books.market.in_default(code):
        chance = ONE
    elif yearly is None:
        books.flag(
            "no_default_rate",
            code,
            f"[credit_loss] gives no rate for {code}, its rating or its kind, so nothing is provided for it",
            f"条款的“预期信用损失”未给出 {code} 或其评级、类别的违约率，未计提减值",
        )
        return ZERO
    else:
        days = max((instrument.maturity - books.day).days, 0) if instrument.maturity else YEAR
        chance = min(yearly * (days if code in terms.lifetime else min(days, YEAR)) / YEAR, ONE)
    return to_fen(held.market_value * chance * terms.loss_given_default)
