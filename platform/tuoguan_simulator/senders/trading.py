"""Trades as brokers and managers report them, and as the depository clears them."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from tuoguan_simulator.model.calendars import EXCHANGE
from tuoguan_simulator.model.funds import AccountKind, Fund
from tuoguan_simulator.model.money import YUAN
from tuoguan_simulator.model.records import CurrencyDeal, Trade
from tuoguan_simulator.model.securities import Market, Security
from tuoguan_simulator.senders.dispatch import Dispatch, Sender, Subject, dispatched
from tuoguan_simulator.senders.formats import Row, compact, dbase, delimited
from tuoguan_simulator.senders.instruments import instrument_row
from tuoguan_simulator.world.dealers import goes_through_a_broker
from tuoguan_simulator.world.world import World

Holding = tuple[Fund, Security, Decimal]
_ACCOUNTS = {Market.SHANGHAI: AccountKind.SHANGHAI, Market.SHENZHEN: AccountKind.SHENZHEN}
_AS_AGREED = (Market.INTERBANK, Market.DEPOSITS)  # they settle on a day of the parties' choosing
# The file's name and its fields: account, security, quantity and day.
_HOLDINGS = {
    Market.SHANGHAI: ("zqye", "ZQZH", "ZQDM", "YE1", "JZRQ"),
    Market.SHENZHEN: ("SJSDZ", "DZZQZH", "DZZQDM", "DZZYGS", "DZFSRQ"),
}


def trading_files(world: World) -> Iterator[Dispatch[Any]]:
    today, stamp, desk = world.today, compact(world.today.day), Sender.DEALING_DESK
    for fund in world.funds:
        own = [trade for trade in today.trades if trade.fund == fund]
        fills = [trade for trade in own if goes_through_a_broker(trade.security)]
        deals = [trade for trade in own if trade not in fills]
        layout = _fills_with_a_net_sum if fund.sales_service else _fills_as_formulas
        yield from dispatched(Sender.BROKER, Subject.FILLS, f"交割单_{fund.code}_{stamp}.xls", fills, layout, _its_fund)
        yield from dispatched(desk, Subject.DEALS, f"deals_{fund.code}_{stamp}.csv", deals, _deals, _its_fund)
    for action, taken in (("rights", today.rights_taken_up), ("reinvestment", today.incomes_carried)):
        yield from dispatched(
            desk, Subject.SUNDRY, f"{action}_{stamp}.csv", taken, partial(_exercises, action), _its_fund
        )
    loans = [instrument_row(trade.security) for trade in today.trades if trade.security.loan]
    yield from dispatched(desk, Subject.SUNDRY, f"loans_{stamp}.csv", loans, delimited, lambda _: ())
    yield from dispatched(desk, Subject.SUNDRY, f"fx_{stamp}.csv", today.currency_deals, _currency_deals, _its_fund)
    if EXCHANGE.is_open(today.day):
        yield from _depository_files(world)


def _depository_files(world: World) -> Iterator[Dispatch[Any]]:
    day, sender = world.today.day, Sender.DEPOSITORY
    for market, name, layout in ((Market.SHANGHAI, "jsmx", _jsmx), (Market.SHENZHEN, "SJSMX", _sjsmx)):
        trades = [trade for trade in world.today.trades if trade.security.market is market]
        yield from dispatched(sender, Subject.SUNDRY, f"{name}{compact(day)}.dbf", trades, layout, _its_fund)
        held = [(f, s, n) for f, books in world.books.items() for s, n in books.held.items() if s.market is market]
        name = f"{_HOLDINGS[market][0]}{compact(day)}.dbf"
        yield from dispatched(sender, Subject.SUNDRY, name, held, partial(_holdings, market, day), lambda h: h[:1])


def _its_fund(record: Trade | CurrencyDeal) -> list[Fund]:
    return [record.fund]


def _fills_with_a_net_sum(trades: Sequence[Trade]) -> bytes:
    rows = [
        {
            "成交日期": compact(trade.day),
            "证券代码": trade.security.digits.lstrip("0"),  # as a spreadsheet leaves it
            "证券名称": trade.security.name,
            "买卖标志": "买入" if trade.is_purchase else "卖出",
            "成交价格": trade.price,
            "成交数量": trade.quantity,
            "成交金额": abs(trade.principal),
            "发生金额": trade.cash,
            "佣金": trade.commission,
            "印花税": trade.stamp_duty,
            "成交编号": trade.ref,
        }
        for trade in trades
    ]
    return delimited(rows, title=f"基金代码：{trades[0].fund.code}", encoding="gbk")


def _fills_as_formulas(trades: Sequence[Trade]) -> bytes:
    rows = [
        {
            "基金代码": trade.fund.code,
            "成交日期": compact(trade.day),
            "证券代码": f'="{trade.security.digits}"',
            "操作": "证券买入" if trade.is_purchase else "证券卖出",
            "成交数量": abs(trade.quantity),
            "成交均价": trade.price,
            "成交金额": abs(trade.principal),
            "手续费": trade.commission,
            "印花税": trade.stamp_duty,
            "成交编号": trade.ref,
        }
        for trade in trades
    ]
    return delimited(rows, encoding="gbk", separator="\t")


def _deals(trades: Sequence[Trade]) -> bytes:
    """The custodian is left to work out a bond's interest, and each settlement day that a market's cycle gives."""
    rows = [
        {
            "ref": trade.ref,
            "fund": trade.fund.code,
            "trade_date": trade.day,
            "settle_date": trade.settles if trade.security.market in _AS_AGREED else None,
            "instrument": trade.security.code,
            "side": "buy" if trade.is_purchase else "sell",
            "effect": _effect(trade),
            "quantity": abs(trade.quantity),
            "price": trade.price,
            "fx_rate": trade.fx_rate,
            "fees": trade.commission + trade.stamp_duty,
        }
        | _counterparty(trade)
        for trade in trades
    ]
    return delimited(rows)


def _counterparty(trade: Trade) -> dict[str, str]:
    is_named = trade.fund.counterparty and trade.security.market is Market.INTERBANK
    return {"counterparty": trade.fund.counterparty} if is_named else {}


def _effect(trade: Trade) -> str | None:
    """Futures are only ever held short."""
    return None if trade.security.market is not Market.FUTURES else "close" if trade.is_purchase else "open"


def _exercises(action: str, trades: Sequence[Trade]) -> bytes:
    rows = [
        {
            "ref": trade.ref,
            "fund": trade.fund.code,
            "date": trade.day,
            "settle_date": trade.settles,
            "instrument": trade.security.code,
            "action": action,
            "quantity": trade.quantity,
            "price": trade.price,
        }
        for trade in trades
    ]
    return delimited(rows)


def _currency_deals(deals: Sequence[CurrencyDeal]) -> bytes:
    rows: list[Row] = []
    for deal in deals:
        (sold, sold_currency), (bought, bought_currency) = sorted([(deal.dollars, "USD"), (deal.yuan, YUAN)])
        rows.append(
            {
                "ref": deal.ref,
                "fund": deal.fund.code,
                "trade_date": deal.day,
                "settle_date": deal.settles,
                "buy_currency": bought_currency,
                "buy_amount": bought,
                "sell_currency": sold_currency,
                "sell_amount": -sold,
            }
        )
    return delimited(rows)


def _jsmx(trades: Sequence[Trade]) -> bytes:
    rows = [
        {
            "ZQZH": trade.fund.account(AccountKind.SHANGHAI),
            "ZQDM1": trade.security.digits,
            "MMBZ": "B" if trade.is_purchase else "S",
            "CJSL": abs(trade.quantity),
            "SJSF": trade.cash,
            "JYRQ": compact(trade.day),
            "CJBH": trade.ref,
        }
        for trade in trades
    ]
    return dbase(rows, trades[0].day)


def _sjsmx(trades: Sequence[Trade]) -> bytes:
    rows = [
        {
            "MXZQZH": trade.fund.account(AccountKind.SHENZHEN),
            "MXZQDM": trade.security.digits,
            "MXCJSL": abs(trade.quantity),
            "MXSFJE": trade.cash,
            "MXCJRQ": compact(trade.day),
        }
        for trade in trades
    ]
    return dbase(rows, trades[0].day)


def _holdings(market: Market, day: date, held: Sequence[Holding]) -> bytes:
    cells = ((fund.account(_ACCOUNTS[market]), each.digits, quantity, compact(day)) for fund, each, quantity in held)
    return dbase([dict(zip(_HOLDINGS[market][1:], row, strict=True)) for row in cells], day)
