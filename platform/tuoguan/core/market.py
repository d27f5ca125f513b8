"""The market as it was known for one day."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, cast

from tuoguan.core.calendars import Calendars, days_after
from tuoguan.core.catalogue import Catalogue
from tuoguan.core.data_tables import DataTable, TableRows
from tuoguan.core.facts import Event
from tuoguan.core.instruments import STOCKS, Instrument
from tuoguan.core.interest import Schedule, schedule_of
from tuoguan.core.kinds import EventKind
from tuoguan.core.money import ONE, YUAN, ZERO
from tuoguan.core.problems import Refusal, refusal


@dataclass(frozen=True, slots=True)
class Quote:
    date: date
    price: Decimal
    accrued: Decimal | None = None
    source: str = ""


@dataclass(frozen=True, slots=True)
class Rate:
    date: date
    yuan: Decimal
    source: str = ""


@dataclass(frozen=True, slots=True)
class Rating:
    date: date
    grade: str


@dataclass(frozen=True, slots=True)
class Halt:
    """A suspension of trading (停牌). `through` is unknown until trading resumes."""

    since: date
    through: date | None = None


@dataclass(frozen=True, slots=True)
class LockUpInputs:
    """A vendor's discount for a lock-up, or what the AMAC model needs to work it out."""

    date: date
    discount: Decimal | None = None
    volatility: Decimal | None = None
    dividend_yield: Decimal | None = None
    source: str = ""


@dataclass(frozen=True)
class Market:
    """Each quote, rate and rating is the latest on or before `day`."""

    day: date
    calendars: Calendars
    instruments: Mapping[str, Instrument]
    quotes: Mapping[str, Quote] = field(default_factory=dict)
    rates: Mapping[str, Rate] = field(default_factory=dict)
    ratings: Mapping[str, Rating] = field(default_factory=dict)
    halts: Mapping[str, Halt] = field(default_factory=dict)  # those in force on the day
    full_prices: Mapping[str, Quote] = field(default_factory=dict)  # a vendor's, with the interest in them
    fund_navs: Mapping[str, Quote] = field(default_factory=dict)
    fund_income: Mapping[str, Mapping[date, Quote]] = field(default_factory=dict)  # recent days', per 10,000 units
    lock_ups: Mapping[str, LockUpInputs] = field(default_factory=dict)
    bond_events: Mapping[str, Sequence[Event]] = field(default_factory=dict)  # over each bond's whole life
    # By vendor, where the bank has several. A fund's terms choose among them: see `core.market_view`.
    vendor_prices: Mapping[str, Mapping[str, Quote]] = field(default_factory=dict)
    vendor_rates: Mapping[str, Mapping[str, Rate]] = field(default_factory=dict)
    tables: TableRows = field(default_factory=dict)  # plugins' tables of the market

    def __post_init__(self) -> None:
        if not isinstance(self.instruments, Catalogue):
            object.__setattr__(self, "instruments", Catalogue(self.instruments))

    @property
    def catalogue(self) -> Catalogue:
        return cast(Catalogue, self.instruments)

    def rows(self, table: DataTable) -> Sequence[Any]:
        """For each key of a plugin's table, the latest row on or before the day."""
        if table.per_fund:
            raise TypeError(f"{table.name} is a table of each fund, and not of the market")
        return table.rows_in(self.tables)

    def looking_ahead(self, closed: date) -> "Market":
        """For a what-if from that close. A money fund earns nothing on the days that it has yet to publish."""
        income = {
            code: {day: Quote(day, ZERO) for day in days_after(max([closed, *known]), self.day)} | dict(known)
            for code, known in self.fund_income.items()
        }
        return replace(self, fund_income=income) if income else self

    def instrument(self, code: str, source: str = "") -> Instrument:
        if (found := self.instruments.get(code)) is None:
            raise _unknown(code, source)
        return found

    def each_of(self, codes: Collection[str]) -> list[Instrument]:
        try:
            return list(map(self.instruments.__getitem__, codes))
        except KeyError:
            unknown = sorted(code for code in codes if code not in self.instruments)
            raise Refusal([problem for code in unknown for problem in _unknown(code).problems]) from None

    def quote(self, code: str) -> Quote:
        if code not in self.quotes:
            raise refusal(
                f"no price for {code} on or before {self.day}; import one and close again",
                f"{code} 在 {self.day} 及之前没有价格，请导入后重新日结",
                code="missing_price",
            )
        return self.quotes[code]

    def rate(self, currency: str) -> Decimal:
        if currency == YUAN:
            return ONE
        if currency not in self.rates:
            raise refusal(
                f"no exchange rate for {currency} on or before {self.day}; import one and close again",
                f"{currency} 在 {self.day} 及之前没有汇率，请导入后重新日结",
                code="missing_rate",
            )
        return self.rates[currency].yuan

    def foreign_currencies_of(self, codes: Iterable[str]) -> set[str]:
        known = self.catalogue
        foreign = known.index("foreign", lambda: {k: v.currency for k, v in known.items() if v.currency != YUAN})
        return set(filter(None, map(foreign.get, codes)))

    def in_default(self, code: str) -> bool:
        return code in self.bond_events and any(
            event.kind == EventKind.DEFAULT and event.ex_date <= self.day for event in self.bond_events[code]
        )

    def schedule(self, instrument: Instrument) -> Schedule | None:
        """Worked out once for all the funds that hold the instrument."""
        if instrument.start is None:
            return None
        if instrument.code not in self._schedules:
            self._schedules[instrument.code] = schedule_of(instrument, self.bond_events.get(instrument.code, ()))
        return self._schedules[instrument.code]

    @cached_property
    def _schedules(self) -> dict[str, Schedule | None]:
        return {}

    @cached_property
    def views(self) -> dict[object, "Market"]:
        """This market as funds with other policies see it, each worked out once."""
        return {}

    @cached_property
    def price_lists(self) -> dict[object, dict[str, Any]]:
        """By method and then by code, the unit prices that the day's funds have asked for so far."""
        return defaultdict(dict)

    @cached_property
    def matured(self) -> frozenset[str]:
        known, day = self.catalogue, self.day
        return known.index(
            "matured",
            lambda: frozenset(code for code, each in known.items() if each.maturity and each.maturity <= day),
            day,
        )

    @cached_property
    def with_interest_terms(self) -> frozenset[str]:
        return self.catalogue.codes_where(_has_interest_terms)

    @cached_property
    def untradable_lines(self) -> Mapping[str, str]:
        """Locked-up and unlisted shares, each with the code of its listed line."""
        known = self.catalogue
        return known.index(
            "untradable",
            lambda: {code: line for code, each in known.items() if each.underlying and (line := each.listed_line)},
        )

    @cached_property
    def listings(self) -> Mapping[str, list[Instrument]]:
        """Each company's shares in every market, held or not."""
        by_issuer: dict[str, list[Instrument]] = {}
        for instrument in self.instruments.values():
            if instrument.kind in STOCKS and not instrument.listed_line:
                by_issuer.setdefault(instrument.issuer, []).append(instrument)
        return by_issuer


def _has_interest_terms(instrument: Instrument) -> bool:
    return instrument.start is not None


def _unknown(code: str, source: str = "") -> Refusal:
    return refusal(f"unknown instrument {code}", f"未知证券 {code}", code="not_found", source=source)
