"""An exchange repo's row becomes an instrument of its own, with its dates, and a trade in that at a price of 1."""

from collections.abc import Iterator, Sequence
from typing import Any

from tuoguan.accounting.books.models import Trade
from tuoguan.core.calendars import Calendars
from tuoguan.core.exchange_repos import MAX_RATE, deal_of, is_quoted_by_rate
from tuoguan.core.instruments import Instrument, InstrumentKind, kind_title
from tuoguan.core.kinds import Effect, Side
from tuoguan.core.money import ONE, YUAN
from tuoguan.core.problems import Place, Problem, Refusal
from tuoguan.core.text import Text
from tuoguan.foundation.intake.context import ImportContext
from tuoguan.foundation.intake.importable import Fault, Incoming, Stored
from tuoguan.foundation.intake.instrument_table import INSTRUMENTS
from tuoguan.foundation.intake.versions import content_fields, store_versions
from tuoguan.foundation.market import models as market
from tuoguan.foundation.market.calendars import load_calendars

_CONTENT = content_fields(market.Instrument)


def check_repo(values: dict[str, Any], product: Instrument) -> Iterator[Fault]:
    """Senders disagree on whether lending is a purchase, so a side that goes against the kind must be confirmed."""
    if (values["side"] == Side.BUY) != (product.kind == InstrumentKind.REVERSE_REPO) and values[
        "effect"
    ] != Effect.OPEN:
        yield (
            "side",
            Text(
                f"{product.code} is a {product.kind}: here `buy` lends and `sell` borrows; "
                "if that is meant, set `effect` to open",
                f"{product.code} 的类别为{kind_title(product.kind).zh}：此处“买入”为融出、“卖出”为融入；"
                "如确为此意，请将开平填为“开仓”",
            ),
        )
    if not 0 < values["price"] < MAX_RATE:
        yield "price", Text("give the yearly rate in per cent, like 1.825", "请填写年化利率的百分数，如 1.825")
    values["quantity"], values["amount"] = values["amount"] or values["quantity"], None


def store_trades(rows: Sequence[Incoming], context: ImportContext) -> Stored:
    traded = {row.values["instrument"] for row in rows}
    if by_rate := {code for code in traded if is_quoted_by_rate(context.instruments[code])}:
        repos = [row for row in rows if row.values["instrument"] in by_rate]
        calendars = load_calendars()
        deals = [deal for row in repos if (deal := _instrument_for(row, context, calendars))]
        store_versions(market.Instrument, deals, context.problems)
        context.forget_instruments()
    return store_versions(Trade, rows, context.problems)


def _instrument_for(row: Incoming, context: ImportContext, calendars: Calendars) -> Incoming | None:
    values, product = row.values, context.instruments[row.values["instrument"]]
    lends = values["side"] == Side.BUY
    try:
        deal = deal_of(product, values["trade_date"], values["price"], calendars, lends=lends)
    except Refusal as refused:
        context.problems.append(Problem(refused.problems[0].message, Place(row.label, row.number, "trade_date")))
        return None
    values |= {"instrument": deal.code, "price": ONE, "effect": "", "accrued": None}
    blanks = {column.key: column.blank for column in INSTRUMENTS.columns if column.key in _CONTENT} | {"void": False}
    terms = {
        "instrument": deal.code,
        "name": deal.name,
        "kind": InstrumentKind.REVERSE_REPO if lends else InstrumentKind.REPO,
        "issuer": product.issuer,
        "issuer_guessed": product.issuer_guessed,
        "currency": YUAN,
        "start": deal.start,
        "maturity": deal.maturity,
        "interest_rate": deal.rate,
    }
    return Incoming(blanks | terms, row.label, row.number, row.source, only_if_new=True)
