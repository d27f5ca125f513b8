"""Flags on prices that a person should look at."""

from tuoguan.core.booking.books import Books
from tuoguan.core.booking.valuer import AGREED_PRICE, BY_INDEX
from tuoguan.core.calendars import EXCHANGE
from tuoguan.core.instruments import BONDS, DEBT_SECURITIES, EQUITY_LINKED_BONDS, FUTURES, LOANS, STOCKS, Instrument
from tuoguan.core.market_view import disputed_prices
from tuoguan.core.money import HUNDRED, YUAN, ZERO, to_places, total
from tuoguan.core.sections.nav import NavTerms
from tuoguan.core.sessions import last_session
from tuoguan.core.state import Position
from tuoguan.core.valuation.method import CARRIED_INTEREST

_BEARING_INTEREST = (BONDS - EQUITY_LINKED_BONDS) | LOANS | {"abs"}
_NEVER_WORTHLESS = STOCKS | DEBT_SECURITIES | FUTURES | {"fund"}


def flag_doubtful_prices(books: Books) -> None:
    market = books.market
    session = market.calendars[EXCHANGE].previous_or_same(books.day)
    currencies = {slot.currency for slot in books.balances} | market.foreign_currencies_of(books.positions)
    unreliable = {each.code for each in books.held_among(market.halts)}
    unreliable.update(each.code for each in books.held_among(market.bond_events) if market.in_default(each.code))
    patience = books.terms.section(NavTerms).unreliable_after_days
    for position in _worth_a_look(books):
        code, instrument = position.instrument, market.instrument(position.instrument)
        if (
            (priced := position.price_date)
            and priced < session
            and priced < last_session(market, books.terms, instrument)
        ):
            books.flag("stale_price", code, f"{code} is at its price of {priced}", f"{code} 沿用 {priced} 的价格")
            if (session - priced).days > patience:
                unreliable.add(code)
        if position.price == ZERO and _has_a_market_price(books, position, instrument):
            books.flag(
                "zero_price",
                code,
                f"{code} is valued at a price of 0; if that means no trade, withdraw the price",
                f"{code} 按价格 0 估值；若表示当日无成交，请作废该行情",
                found=position.price,
                source=position.price_source,
            )
        if instrument.lock_up_ends and _lacks_discount(books, position, instrument):
            books.flag(
                "no_discount",
                code,
                f"{code} is locked up, and at its price with no discount",
                f"{code} 处于限售期，按市价估值，未计流动性折扣",
            )
        if instrument.kind in _BEARING_INTEREST and _lacks_interest(books, position, instrument):
            books.flag("no_accrued", code, f"{code} has no accrued interest given", f"{code} 未提供应计利息")
    for currency in sorted(currencies - {YUAN}):
        if (rate := market.rates.get(currency)) and rate.date < session:
            books.flag(
                "stale_rate",
                currency,
                f"{currency} is at its rate of {rate.date}",
                f"{currency} 沿用 {rate.date} 的汇率",
            )
    for code in disputed_prices(market, books.terms, books.positions):
        books.flag(
            "vendor_not_named",
            code,
            f"vendors differ on {code}, and the bank's first was used; name the agreed one in [prices]",
            f"各估值机构对 {code} 的估值不同，已采用本行最早使用的一家；请在条款 [prices] 中指定",
        )
    _flag_if_suspension_is_due(books, unreliable)


def _worth_a_look(books: Books) -> list[Position]:
    """Nearly all holdings have a price of the day, and their interest if they bear any."""
    known, day = books.market.catalogue, books.day
    bearing_interest, locked = known.codes_where(_bears_interest), known.codes_where(_has_a_lock_up)
    return [
        each
        for code, each in books.positions.items()
        if each.price_date != day
        or not each.price
        or code in locked
        or (each.method == CARRIED_INTEREST if each.interest else code in bearing_interest)
    ]


def _bears_interest(instrument: Instrument) -> bool:
    return instrument.kind in _BEARING_INTEREST


def _has_a_lock_up(instrument: Instrument) -> bool:
    return instrument.lock_up_ends is not None


def _has_a_market_price(books: Books, position: Position, instrument: Instrument) -> bool:
    """Vendors write 0 for a day with no trade. An option may be worth nothing, and so may what was agreed to be."""
    written_off = position.method == AGREED_PRICE or books.market.in_default(instrument.code)
    return instrument.kind in _NEVER_WORTHLESS and not written_off


def _lacks_discount(books: Books, position: Position, instrument: Instrument) -> bool:
    """A line that names its listed shares can only have a vendor's price. Any other may have the market's."""
    return position.method == "price" and instrument.is_locked_up(books.day) and not instrument.listed_line


def _lacks_interest(books: Books, position: Position, instrument: Instrument) -> bool:
    if position.interest:
        return position.method == CARRIED_INTEREST
    quote = books.market.quotes.get(instrument.code)
    given = position.method == "full_price" or (quote is not None and quote.accrued is not None)
    return not given and books.market.schedule(instrument) is None


def _flag_if_suspension_is_due(books: Books, unreliable: set[str]) -> None:
    held = (books.positions[code] for code in unreliable)
    value = total(position.market_value for position in held if position.method not in (AGREED_PRICE, BY_INDEX))
    net_assets = books.previous.net_assets
    if net_assets > 0 and value > 0 and value >= books.terms.section(NavTerms).suspend_from * net_assets:
        share = to_places(value * HUNDRED / net_assets, 2)
        books.flag(
            "suspension_due",
            "",
            f"{share}% of net assets has no reliable price; agree prices or suspend valuation",
            f"占资产净值 {share}% 的资产没有可靠价格，应商定估值或暂停估值",
        )
