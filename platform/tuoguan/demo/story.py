"""The simulator's world, with the trouble that the demo has to show planted in it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from tuoguan.demo.funds import EQUITY_INDEX, MIXED, NEW_LISTING, QDII, SECTOR, WAITING, Profile, cast
from tuoguan.demo.limit_inputs import limit_inputs, ratings
from tuoguan.demo.payments import costs_paid
from tuoguan.readers.files import InputFile
from tuoguan_simulator.model.money import percent, rounded
from tuoguan_simulator.model.records import ClassNav
from tuoguan_simulator.plan import Plan
from tuoguan_simulator.senders.bills import Bill
from tuoguan_simulator.senders.dispatch import Dispatch, Sender, Subject
from tuoguan_simulator.senders.evening import evening_files
from tuoguan_simulator.senders.formats import compact
from tuoguan_simulator.senders.take_on import take_on_files
from tuoguan_simulator.world.dealers import Deal
from tuoguan_simulator.world.happenings import Event
from tuoguan_simulator.world.world import World

_SEED = 1
_AUTHORISATIONS = "authorisations.csv"
_LEFT_OUT = frozenset(
    {
        *(Event.DISTRIBUTION, Event.AMENDMENT, Event.HALT),  # the features show their own
        *(Event.LARGE_REDEMPTION, Event.RIGHTS, Event.LOAN),  # they would break limits by chance, or lack their inputs
    }
)
_RALLY = Decimal("1.021")  # a day, which carries a holding over the bound for one company in about ten
_TOO_MUCH = percent(5)
_SLIP = Decimal("1.0031")


class Story:
    """Told in the order of its methods, each of which gives the files that then reach the bank."""

    def __init__(self, take_on: date, last_day: date, bank_name: str, profiles: Sequence[Profile]) -> None:
        self.plan = Plan(_SEED, take_on, last_day, custodian=bank_name, left_out=_LEFT_OUT)
        self.funds = cast(self.plan, profiles)
        self.world = World(self.plan, list(self.funds.values()))
        *_, self._overbought, favourite = self.funds[SECTOR].portfolio
        self.world.markets.trends[favourite] = _RALLY
        self._lose_the_new_listings_price()
        self._take_on = take_on_files(self.world) | limit_inputs(self.world)
        if (terms := f"{EQUITY_INDEX.code}.toml") in self._take_on:
            self._take_on[terms] = b"full_replication = true\n" + self._take_on[terms]

    def take_on(self) -> list[InputFile]:
        return _named({name: content for name, content in self._take_on.items() if name != _AUTHORISATIONS})

    def history(self) -> list[InputFile]:
        """Live up to the last day. To be quick, bills need no instruction, and a sender's days come in one file."""
        world, paid, rated = self.world, [], {}
        merged: dict[str, Dispatch[Any]] = {}
        for day in self.plan.days[:-1]:
            self._begin(day)
            for bill in self.bills():
                world.pay(bill.fund, bill.due, bill.amount, bill.purpose, "")
                paid.append((day, bill))
            for file in self._finish():
                series = file.name.replace(compact(day), "")
                earlier = merged[series].records if series in merged else []
                merged[series] = replace(file, records=[*earlier, *file.records])
            if day == self.plan.sessions[-3]:
                rated = ratings(world, "BBB-")
        return _sent(merged.values()) + _named(rated | costs_paid(paid))

    def last_morning(self) -> list[InputFile]:
        """The managers say who may instruct. From then on, the books wait for instructions."""
        self._begin(self.plan.last_day)
        self.world.deal(self.funds[SECTOR], Deal(self._overbought, Decimal(3000), commission=Decimal("500.00")))
        self.world.deal(self.funds[WAITING], Deal(NEW_LISTING, Decimal(900_000)))
        return _named({_AUTHORISATIONS: self._take_on[_AUTHORISATIONS]})

    def bills(self) -> list[Bill]:
        """What the managers have to pay this morning."""
        day = self.world.today.day
        every_fund = self.world.books.items() if day in self.plan.sessions else ()
        return [Bill(fund, *owed) for fund, books in every_fund for owed in books.to_instruct(day).items()]

    def last_evening(self) -> list[InputFile]:
        """Its files, but for `late_trades` and `outside_records`."""
        return _sent(_with_slips(file) for file in self._finish() if not _is_late(file))

    def late_trades(self) -> list[InputFile]:
        return _sent(filter(_is_late, evening_files(self.world)))

    def outside_records(self) -> list[InputFile]:
        """What the bank, the depository and the registrars say of the last day."""
        return _sent(filter(_is_an_outside_record, evening_files(self.world)))

    def _begin(self, day: date) -> None:
        world, sessions, sector = self.world, self.plan.sessions, self.funds[SECTOR]
        world.begin(day)
        if day in sessions[:2]:  # a purchase over the bound for one company, and the sale that cures it
            yuan = world.books[sector].previous.net_assets * _TOO_MUCH
            world.deal(sector, Deal(self._overbought, yuan if day == sessions[0] else -yuan))

    def _finish(self) -> list[Dispatch[Any]]:
        self.world.finish()
        self._lose_the_new_listings_price()
        return [file for file in evening_files(self.world) if not _is_an_outside_record(file)]

    def _lose_the_new_listings_price(self) -> None:
        """Its vendor does not cover it yet, so the fund that buys it cannot be closed."""
        today = self.world.today
        today.quotes = [quote for quote in today.quotes if quote.security != NEW_LISTING]


def _is_late(file: Dispatch[Any]) -> bool:
    return file.subject is Subject.FILLS and {fund.code for fund in file.funds} == {SECTOR.code}


def _is_an_outside_record(file: Dispatch[Any]) -> bool:
    is_of_units = file.sender is Sender.REGISTRAR and file.subject is Subject.SUNDRY
    return is_of_units or file.subject is Subject.STATEMENTS or file.sender is Sender.DEPOSITORY


def _with_slips(file: Dispatch[Any]) -> Dispatch[Any]:
    """One manager's NAV is wrong, and the QDII's has not come."""
    if file.subject is not Subject.NAVS:
        return file
    return replace(file, records=[_slipped(nav) for nav in file.records if nav.fund.code != QDII.code])


def _slipped(nav: ClassNav) -> ClassNav:
    is_wrong = (nav.fund.code, nav.share_class) == (MIXED.code, "A")
    return replace(nav, unit_nav=rounded(nav.unit_nav * _SLIP, 4)) if is_wrong else nav


def _sent(files: Iterable[Dispatch[Any]]) -> list[InputFile]:
    return [InputFile(file.name, file.content) for file in files]


def _named(files: Mapping[str, bytes]) -> list[InputFile]:
    return [InputFile(name, content) for name, content in files.items()]
