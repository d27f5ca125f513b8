"""What a trade comes to."""

from decimal import Decimal

from tuoguan.core.facts import Trade
from tuoguan.core.instruments import Instrument, InstrumentKind
from tuoguan.core.kinds import Side
from tuoguan.core.money import YUAN, ZERO, to_fen
from tuoguan.core.problems import refusal
from tuoguan.core.sections.settlement import settlement_currency


def trade_sums(trade: Trade, instrument: Instrument) -> tuple[Decimal, Decimal]:
    """The principal and the accrued interest, in the currency that the trade settles in."""
    if (principal := trade.amount) is None:
        principal = trade.quantity * trade.price
        if instrument.multiplier and instrument.kind == InstrumentKind.OPTION:
            principal *= instrument.multiplier
    if instrument.currency != YUAN and settlement_currency(instrument) != instrument.currency:
        if trade.fx_rate is None:
            raise refusal(
                f"trade {trade.ref} settles in yuan and needs its fx_rate",
                f"交易 {trade.ref} 以人民币结算，缺少结算汇率",
                source=trade.source,
            )
        principal *= trade.fx_rate
    return to_fen(principal), to_fen(trade.quantity * trade.accrued) if trade.accrued else ZERO


def net_cash(trade: Trade, principal: Decimal, accrued: Decimal) -> Decimal:
    """What settles with the market. The broker's commission is paid apart."""
    return (principal + accrued if trade.side == Side.SELL else -principal - accrued) - trade.fees + trade.commission
