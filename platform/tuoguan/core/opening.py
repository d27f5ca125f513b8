"""Take on a fund: turn its opening balances into its first closed day."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from tuoguan.core import chart
from tuoguan.core.booking.books import Books
from tuoguan.core.booking.classes import class_states
from tuoguan.core.booking.costs import EVEN, SO_FAR, note_costs_taken_on
from tuoguan.core.booking.futures import at_settlement_price
from tuoguan.core.booking.valuer import Valuer
from tuoguan.core.booking.vat import TAXABLE_GAINS
from tuoguan.core.close import DayResult, proved_result
from tuoguan.core.facts import OpeningItem
from tuoguan.core.instruments import FORWARDS, FUTURES, Instrument
from tuoguan.core.journal import Line
from tuoguan.core.kinds import OpeningKind
from tuoguan.core.market import Market
from tuoguan.core.money import YUAN, ZERO, to_places, total
from tuoguan.core.problems import Problem, Refusal, refusal
from tuoguan.core.state import Position, Slot, State, assets_and_liabilities
from tuoguan.core.terms import TermsHistory
from tuoguan.core.valuation.method import STATED
from tuoguan.core.valuation.quoted import accrued_per_unit
from tuoguan.core.valuation.unit_price import in_yuan

_PROFIT_ITEMS = (OpeningKind.REALISED_PROFIT, OpeningKind.UNREALISED_PROFIT)
_CASH_ITEMS = {"cash": chart.BANK, "settlement_reserve": chart.RESERVE, "futures_margin": chart.FUTURES_MARGIN}


def open_books(items: Sequence[OpeningItem], history: TermsHistory, market: Market) -> DayResult:
    books = Books(State(market.day, {}, {}, {}, {}, ZERO, ZERO), history, market)
    lines: list[Line] = []
    problems: list[Problem] = []
    for item in sorted(
        items, key=lambda item: (item.item, item.instrument, item.share_class, item.account, item.detail)
    ):
        try:
            lines += _take_on(books, item)
        except Refusal as refused:
            problems += [problem for problem in refused.problems if problem not in problems]
    if problems:
        raise Refusal(problems)
    _require_classes_to_add_up(books, items)
    note_costs_taken_on(books)
    unrealised = Line(chart.RETAINED_UNREALISED, -_unrealised_profit(items, lines))
    books.post_against("opening", [*lines, unrealised], chart.RETAINED_REALISED)
    classes = class_states(books, books.bases, published=not books.terms.heading.side_pocket_of)
    for item in items:
        if item.item == OpeningKind.UNITS and item.cumulative_nav and (unit_nav := classes[item.share_class].unit_nav):
            classes[item.share_class] = replace(classes[item.share_class], distributed=item.cumulative_nav - unit_nav)
    return proved_result(books, classes, *assets_and_liabilities(books.positions.values(), books.balances))


def opening_items(state: State) -> list[OpeningItem]:
    """The balances from which `open_books` carries on as these books would: for a change of custodian."""
    items = [
        OpeningItem(
            "balance", held.amount, currency=slot.currency, account=slot.account, detail=slot.detail, due=slot.due
        )
        for slot, held in state.balances.items()
    ]
    for code, held in state.positions.items():
        item = OpeningItem("position", held.cost or held.contract_value, code, quantity=held.quantity)
        is_future = bool(held.contract_value) and (bool(held.cost) or held.method == "settlement_price")
        value = held.contract_value if is_future else held.value
        items.append(replace(item, accrued_interest=held.interest, market_value=value))
    items += [
        OpeningItem("units", each.net_assets, share_class=code, quantity=each.units, cumulative_nav=each.cumulative_nav)
        for code, each in state.classes.items()
    ]
    if TAXABLE_GAINS in state.memos:
        items.append(OpeningItem(TAXABLE_GAINS, state.memos[TAXABLE_GAINS]))
    memos = {name: figure for name, figure in state.memos.items() if name != TAXABLE_GAINS}
    costs = (slot.detail for slot in state.balances if slot.account == chart.ACCRUED_COSTS)
    memos |= {EVEN + name: ZERO for name in costs if SO_FAR + name not in memos}
    items += [OpeningItem(OpeningKind.RUNNING_FIGURE, ZERO, quantity=each, detail=name) for name, each in memos.items()]
    return [*items, OpeningItem("unrealised_profit", -total(state.ledger.get(name, ZERO) for name in chart.UNREALISED))]


def _unrealised_profit(items: Sequence[OpeningItem], lines: Sequence[Line]) -> Decimal:
    """As stated; else what the stated realised profit leaves; else the gain on the holdings."""
    profit = total(line.amount for line in lines)  # net assets less paid-in capital
    stated = {item.item: item for item in items if item.item in _PROFIT_ITEMS}
    if len(stated) == len(_PROFIT_ITEMS) and (given := total(item.amount for item in stated.values())) != profit:
        raise refusal(
            f"realised and unrealised profit come to {given}, but net assets less units come to {profit}",
            f"已实现与未实现利润合计 {given}，而资产净值减实收基金为 {profit}",
            code="unbalanced",
            source=stated["realised_profit"].source,
        )
    if "unrealised_profit" in stated:
        return stated["unrealised_profit"].amount
    if stated:
        return profit - stated["realised_profit"].amount
    return total(line.amount for line in lines if line.account.endswith(chart.GAIN))


def _take_on(books: Books, item: OpeningItem) -> list[Line]:
    if item.item == OpeningKind.POSITION:
        return _take_on_position(books, item)
    if item.item == TAXABLE_GAINS:
        books.memos[TAXABLE_GAINS] = item.amount
    if item.item == OpeningKind.RUNNING_FIGURE:
        books.memos[item.detail] = item.quantity or ZERO
    if item.item in (*_PROFIT_ITEMS, TAXABLE_GAINS, OpeningKind.RUNNING_FIGURE):
        return []
    if item.item == OpeningKind.UNITS:
        books.require_class(item.share_class, item.source)
        units = item.quantity or ZERO
        books.units[item.share_class], books.bases[item.share_class] = units, item.amount
        return [Line(chart.CAPITAL, -units, item.share_class, -units)]
    slot = Slot(_CASH_ITEMS.get(item.item, item.account), item.detail, item.currency, item.due)
    value = None if item.currency == YUAN else item.market_value
    if item.due is None:
        return [books.move(slot, item.amount, value)]
    return [books.fall_due(slot, item.amount, "take_on", "opening", item.source, value)]


def _take_on_position(books: Books, item: OpeningItem) -> list[Line]:
    if not item.quantity:
        return []
    code, instrument = item.instrument, books.market.instrument(item.instrument, item.source)
    position = books.position(instrument)._replace(quantity=item.quantity)
    if instrument.kind in FUTURES:
        position = position._replace(cost=item.amount.copy_sign(item.quantity))
        if item.market_value and code not in books.market.quotes:
            position = position._replace(
                method=STATED, price_source=item.source, fx_rate=books.market.rate(instrument.currency)
            )
        else:
            position = at_settlement_price(position, instrument, books.market)
        stated = item.market_value.copy_sign(item.quantity) if item.market_value else position.contract_value
        books.positions[code] = position._replace(contract_value=stated)
        return [Line(position.account + chart.COST, ZERO, code, item.quantity)]
    if instrument.kind in FORWARDS:
        position = position._replace(contract_value=item.amount.copy_sign(item.quantity))
    else:
        cost = item.amount if item.quantity > 0 else -abs(item.amount)
        position = position._replace(cost=cost, value=cost)
    books.positions[code] = position = _valued(books, position, instrument, item)
    return [
        Line(position.account + chart.COST, position.cost, code, position.quantity),
        Line(position.account + chart.ACCRUED, position.interest, code),
        Line(position.account + chart.GAIN, position.value - position.cost, code),
    ]


def _valued(books: Books, position: Position, instrument: Instrument, item: OpeningItem) -> Position:
    """By the fund's method, but for the value and interest that the row states."""
    if item.market_value is None:
        position = Valuer(books).value(position, instrument)
    else:
        market = books.market
        rate, quote = market.rate(instrument.currency), market.quotes.get(instrument.code)
        implied = to_places(item.market_value / position.quantity / rate, 4)
        position = position._replace(
            value=item.market_value,
            interest=in_yuan(position.quantity, accrued_per_unit(instrument, market, quote) or ZERO, rate),
            price=quote.price if quote and quote.date == books.day else implied,
            price_date=books.day,
            fx_rate=rate,
            method=STATED,
            price_source=item.source,
        )
    if item.accrued_interest is None or item.accrued_interest == position.interest:
        return position
    return position._replace(interest=item.accrued_interest, method=STATED)


def _require_classes_to_add_up(books: Books, items: Sequence[OpeningItem]) -> None:
    assets, liabilities = assets_and_liabilities(books.positions.values(), books.balances)
    valued, stated = assets - liabilities, total(books.bases.values())
    if valued != stated:
        raise refusal(
            f"the opening balances do not add up: the classes' net assets come to {stated}, but the assets at the "
            f"prices of {books.day}, less what is owed, come to {valued} (a difference of {stated - valued})",
            f"期初余额不平：各类份额资产净值合计 {stated}，按 {books.day} 价格计算的资产净值为 {valued}"
            f"（相差 {stated - valued}）",
            code="unbalanced",
            source=next((item for item in items if item.item == OpeningKind.UNITS), items[0]).source,
        )
