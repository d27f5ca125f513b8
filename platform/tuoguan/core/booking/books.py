"""The working copy of a fund's books while one day is being closed."""

from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from tuoguan.core import chart
from tuoguan.core.extensions import extensions
from tuoguan.core.instruments import Instrument
from tuoguan.core.journal import Entry, Flag, Line, Obligation
from tuoguan.core.market import Market
from tuoguan.core.market_view import as_seen_by
from tuoguan.core.money import YUAN, ZERO, to_fen, total
from tuoguan.core.payments.sums import Settling
from tuoguan.core.problems import refusal
from tuoguan.core.sections.settlement import settlement_currency
from tuoguan.core.state import Balance, Position, Slot, State
from tuoguan.core.terms import TermsHistory
from tuoguan.core.text import Text
from tuoguan.core.venues import venue_of

_EMPTY = Balance()
_account, _amount = attrgetter("account"), attrgetter("amount")


class Place(NamedTuple):
    """Where an instrument is dealt, and the currency that it settles in there."""

    market: str
    venue: str
    currency: str


class Books:
    def __init__(
        self, previous: State, history: TermsHistory, market: Market, instructed_from: date | None = None
    ) -> None:
        self.previous = previous
        self.history = history
        self.settling = Settling(history, instructed_from)
        self.day = market.day
        self.terms = history.on(market.day)
        self.market = as_seen_by(market, self.terms)
        self.positions = dict(previous.positions)
        self.balances = dict(previous.balances)
        self.ledger = dict(previous.ledger)
        codes = dict.fromkeys([*(share_class.code for share_class in self.terms.heading.classes), *previous.classes])
        self.units = dict.fromkeys(codes, ZERO) | {code: held.units for code, held in previous.classes.items()}
        # Each class's previous net assets plus today's flows, and the costs that it bears alone.
        self.bases = dict.fromkeys(codes, ZERO) | {code: held.net_assets for code, held in previous.classes.items()}
        self.class_costs = dict.fromkeys(codes, ZERO)
        self.distributed = {code: held.distributed for code, held in previous.classes.items()}
        self.memos = dict(previous.memos)
        self.entries: list[Entry] = []
        self.earlier_lines: list[tuple[date, Line]] = []  # of money that moved on a day with no close
        self.obligations: list[Obligation] = []
        self.flags: list[Flag] = []
        self._places: dict[str, Place] = self.market.catalogue.index("places", dict, extensions())

    def post(self, kind: str, lines: Iterable[Line], source: str = "", *, moved_on: date | None = None) -> None:
        """`moved_on` is the day on which the entry's cash moved, from which it earns interest."""
        kept, ledger, gap = [], self.ledger, ZERO
        for line in lines:
            if (amount := line.amount) or line.quantity:
                kept.append(line)
                ledger[line.account] = ledger.get(line.account, ZERO) + amount
                gap += amount
        if gap:
            raise refusal(f"the {kind} entry is out of balance by {gap}", f"分录借贷相差 {gap}", source=source)
        if kept:
            self.entries.append(Entry(kind, tuple(kept), source))
        if moved_on and moved_on < self.day:
            self.earlier_lines += [(moved_on, line) for line in kept]

    def post_against(self, kind: str, lines: list[Line], account: str, source: str = "", detail: str = "") -> None:
        """Post lines with one more, to `account`, that balances them. There may be one for every holding."""
        kept, ledger = [line for line in lines if line.amount or line.quantity], self.ledger
        sums = [(own, total(map(_amount, run))) for own, run in groupby(kept, _account)]
        if balancing := -total(amount for _, amount in sums):
            kept.append(Line(account, balancing, detail))
            sums.append((account, balancing))
        for own, amount in sums:
            ledger[own] = ledger.get(own, ZERO) + amount
        if kept:
            self.entries.append(Entry(kind, tuple(kept), source))

    def move(self, slot: Slot, amount: Decimal, value: Decimal | None = None) -> Line:
        """Add money to a slot, at today's rate unless its yuan `value` is given, and return the line to post."""
        if value is None:
            value = self.in_yuan(amount, slot.currency)
        held = self.balances.get(slot, _EMPTY)
        balance = Balance(held.amount + amount, held.value + value)
        if balance == _EMPTY:
            self.balances.pop(slot, None)
        else:
            self.balances[slot] = balance
        if slot.currency == YUAN:
            return Line(slot.account, value, slot.detail)
        return Line(slot.account, value, slot.detail, amount, slot.currency)

    def fall_due(
        self,
        slot: Slot,
        amount: Decimal,
        venue: str,
        kind: str,
        source: str,
        value: Decimal | None = None,
        deal: str = "",
    ) -> Line:
        """As `move`, for cash that will come in or go out on the slot's due date."""
        if amount:
            self.obligations.append(Obligation(slot.due or self.day, venue, slot.currency, amount, kind, source, deal))
        return self.move(slot, amount, value)

    def in_yuan(self, amount: Decimal, currency: str) -> Decimal:
        return amount if currency == YUAN else to_fen(amount * self.market.rate(currency))

    def held_among(self, codes: Collection[str]) -> list[Instrument]:
        """The instruments held that are among `codes`, in the order of their codes."""
        held = sorted(filter(codes.__contains__, self.positions)) if codes else []
        return [self.market.instruments[code] for code in held if self.positions[code].quantity]

    def dealt_in(self, code: str, source: str) -> Instrument:
        """The instrument that a row names, or its listed line once the two have become one."""
        named = self.market.instrument(code, source)
        if (
            named.underlying
            and named.listed_line
            and not named.is_locked_up(self.day)
            and not named.is_unlisted(self.day)
        ):
            return self.market.instrument(named.listed_line, source)
        return named

    def place_of(self, instrument: Instrument) -> Place:
        if (place := self._places.get(instrument.code)) is None:
            place = Place(instrument.market, venue_of(instrument), settlement_currency(instrument))
            self._places[instrument.code] = place
        return place

    def owed(self, slot: Slot) -> Decimal:
        return -self.balances.get(slot, _EMPTY).amount

    def class_currency(self, code: str) -> str:
        return next((each.currency for each in self.terms.heading.classes if each.code == code), YUAN)

    def position(self, instrument: Instrument) -> Position:
        held = self.positions.get(instrument.code)
        return held or Position(instrument.code, chart.holding_account(instrument.kind))

    def working_day(self, day: date, lag: int) -> date:
        return self.market.calendars[self.terms.heading.working_days].shift(day, lag)

    def require_class(self, code: str, source: str) -> None:
        if code not in self.units:
            raise refusal(
                f"class {code} is not in the fund's terms on {self.day}",
                f"{self.day} 的基金条款中没有份额类别 {code}",
                code="not_found",
                source=source,
            )

    def flag(
        self,
        code: str,
        subject: str,
        en: str,
        zh: str,
        *,
        found: Decimal | None = None,
        expected: Decimal | None = None,
        source: str = "",
    ) -> None:
        self.flags.append(Flag(code, subject, Text(en, zh), found, expected, source))
