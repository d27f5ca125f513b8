"""Figures that are out of all proportion, as when one is in the wrong unit."""

from collections.abc import Iterator
from decimal import Decimal

from tuoguan.core.booking.trade_sums import trade_sums
from tuoguan.core.doubts.codes import DoubtCode, doubt
from tuoguan.core.doubts.day import CheckedDay
from tuoguan.core.instruments import FORWARDS, FUTURES, LOANS, InstrumentKind
from tuoguan.core.journal import Flag
from tuoguan.core.kinds import Side
from tuoguan.core.money import to_fen

MOST_ASSETS = Decimal("1.4")  # over net assets, by law, for an open-end fund
MOST_REDEMPTION_FEE = Decimal("0.05")
LARGE_DISTRIBUTION = Decimal("0.1")  # of the unit NAV
WELL_BELOW_PAR = Decimal("0.9")
MOST_DAILY_INCOME = Decimal(10)  # for 10,000 units of a money fund: 36.5% a year
_WITH_NO_PRICE_TO_PAY = FUTURES | FORWARDS | LOANS


def size_doubts(day: CheckedDay) -> Iterator[Flag]:
    for check in (_purchases, _redemption_fees, _distributions, _money_fund_income):
        yield from check(day)


def _purchases(day: CheckedDay) -> Iterator[Flag]:
    net_assets = max(day.previous.net_assets, day.result.state.net_assets)
    for trade in day.facts.trades:
        instrument = day.market.instruments[trade.instrument]
        if trade.side != Side.BUY or instrument.kind in _WITH_NO_PRICE_TO_PAY:
            continue
        cost = trade_sums(trade, instrument)[0]
        if instrument.kind != InstrumentKind.CONNECT_STOCK:  # which is in yuan already
            cost = to_fen(cost * day.market.rate(instrument.currency))
        if cost > net_assets * MOST_ASSETS:
            yield doubt(
                DoubtCode.OUT_OF_SCALE,
                trade.ref,
                f"trade {trade.ref} buys {trade.quantity:,} for {cost:,}, and the fund's net assets are {net_assets:,}",
                f"交易 {trade.ref} 买入 {trade.quantity:,}，金额 {cost:,}，而基金资产净值为 {net_assets:,}",
                cost,
                net_assets,
                trade.source,
            )


def _redemption_fees(day: CheckedDay) -> Iterator[Flag]:
    for row in day.facts.confirmations:
        if row.fee_to_fund > (most := to_fen(row.amount * MOST_REDEMPTION_FEE)):
            yield doubt(
                DoubtCode.OUT_OF_SCALE,
                row.ref,
                f"{row.ref} leaves the fund a fee of {row.fee_to_fund:,} on {row.amount:,}",
                f"{row.ref} 的金额为 {row.amount:,}，归入基金的费用却为 {row.fee_to_fund:,}",
                row.fee_to_fund,
                most,
                row.source,
            )


def _distributions(day: CheckedDay) -> Iterator[Flag]:
    """They are announced for ten units, and as a rule may not take a class below par."""
    for row in day.facts.distributions:
        before = day.previous.classes.get(row.share_class)
        if row.ex_date <= day.previous.date or not (before and (nav := before.unit_nav)):
            continue
        if row.per_unit > nav * LARGE_DISTRIBUTION and nav - row.per_unit < WELL_BELOW_PAR:
            yield doubt(
                DoubtCode.OUT_OF_SCALE,
                row.ref,
                f"distribution {row.ref} pays {row.per_unit:f} a unit out of a unit NAV of {nav:f}",
                f"分红 {row.ref} 每份派发 {row.per_unit:f}，而单位净值为 {nav:f}",
                row.per_unit,
                nav,
                row.source,
            )


def _money_fund_income(day: CheckedDay) -> Iterator[Flag]:
    for code in sorted(day.market.fund_income.keys() & day.previous.positions.keys()):
        for dated, income in day.market.fund_income[code].items():
            if day.previous.date < dated <= day.market.day and abs(income.price) > MOST_DAILY_INCOME:
                yield doubt(
                    DoubtCode.ACCRUED_MOVE,
                    code,
                    f"{code} earns {income.price:f} for 10,000 units on {dated}",
                    f"{code} 在 {dated} 的万份收益为 {income.price:f}",
                    income.price,
                    MOST_DAILY_INCOME,
                    income.source,
                )
