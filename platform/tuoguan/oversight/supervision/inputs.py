"""The stored inputs of the limits on one day, read for many funds at once."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, TypeVar

from django.db.models import Max, Model, Q, QuerySet

from tuoguan.accounting.books.models import Trade
from tuoguan.accounting.pricing.models import TradingHalt
from tuoguan.core import facts
from tuoguan.core.calendars import add_months
from tuoguan.core.issuers import Firms
from tuoguan.core.limits import records
from tuoguan.core.limits.in_force import mandate_of
from tuoguan.core.limits.manager import ManagerHoldings, reported_portfolios
from tuoguan.core.limits.portfolio import Portfolio, portfolio_of
from tuoguan.core.limits.reference import Reference
from tuoguan.core.market import Market, Rating
from tuoguan.core.money import to_fen, total
from tuoguan.core.state import State
from tuoguan.core.terms import Terms
from tuoguan.foundation.market.loading import load_firms
from tuoguan.foundation.market.models import CalendarDay, CorporateEvent, Instrument, Issuer, Price
from tuoguan.foundation.market.models import Rating as StoredRating
from tuoguan.oversight.supervision import models
from tuoguan.oversight.supervision.lists import ListBook, split_names
from tuoguan.oversight.supervision.models.of_funds import Reported
from tuoguan.oversight.supervision.models.reference import DatedFacts
from tuoguan.storage.prepared import prepared
from tuoguan.storage.presence import with_rows_of
from tuoguan.storage.stamps.memory import remembered

T = TypeVar("T")


def _facts_on(day: date, model: type[DatedFacts], subject: str) -> list[tuple[str, dict[str, Any]]]:
    """The latest row of each set of facts about each subject, oldest first."""
    rows: Any = model._default_manager.filter(as_of__lte=day)
    latest = rows.current().order_by(subject, "given", "-as_of").distinct(subject, "given")
    found = sorted(
        latest.values("as_of", "pk", "given", subject, *model.facts), key=lambda row: (row["as_of"], row["pk"])
    )
    for row in (row for row in found if row.get("issuer_rating")):
        row["issuer_rating"] = Rating(row["as_of"], row["issuer_rating"])
    return [(row[subject], {fact: row[fact] for fact in row["given"].split()}) for row in found]


def _securities(day: date) -> dict[str, dict[str, Any]]:
    securities: dict[str, dict[str, Any]] = {}
    for code, given in _facts_on(day, models.SecurityFact, "instrument"):
        if "underwriters" in given:
            given["underwriters"] = split_names(given["underwriters"])
        securities.setdefault(code, {}).update(given)
    return securities


def _institutions(day: date, firms: Firms) -> dict[str, dict[str, Any]]:
    """What was said under any name of a legal entity, or of a branch, holds for the entity."""
    institutions: dict[str, dict[str, Any]] = {}
    for name, given in _facts_on(day, models.InstitutionFact, "name_key"):
        institutions.setdefault(firms.key(name), {}).update(given)
    return institutions


def facts_of_firm(name: str, firms: Firms) -> Mapping[str, Any]:
    """The latest of each fact about a legal entity."""
    return _institutions(date.max, firms).get(firms.key(name), {})


def _memoranda(day: date) -> frozenset[str] | None:
    signed = list(models.Memorandum.objects.current().filter(signed__lte=day).values_list("country", "ended"))
    return frozenset(country for country, ended in signed if day <= (ended or day)) if signed else None


_FACTS = (models.SecurityFact, models.InstitutionFact, models.Memorandum, Issuer)


@remembered(*_FACTS, keep=3)
def _reference_facts(day: date) -> Reference:
    firms = load_firms()
    return Reference(_securities(day), _institutions(day, firms), _memoranda(day), firms)


@remembered(*_FACTS, Instrument, CorporateEvent, Price, StoredRating, TradingHalt, CalendarDay, keep=3)
def load_reference(day: date, is_what_if: bool) -> Reference:
    """The verdicts that it gathers on instruments last until any market data changes.

    Hold the lock on facts, or else ask for it before reading the market: no verdict may rest on older data.
    """
    return replace(_reference_facts(day))


class FundInputs:
    """`eves` are the funds that are to be measured, each with its previous valuation day."""

    def __init__(self, day: date, eves: Mapping[int, date], lists: ListBook) -> None:
        self.day, self._eves, self._lists = day, eves, lists
        self._bids: dict[int, list[records.Bid]] = defaultdict(list)
        self._activities: dict[int, list[records.Activity]] = defaultdict(list)
        self._collateral: dict[int, dict[str, list[str]]] = defaultdict(dict)
        self._papers: dict[int, dict[str, date]] = defaultdict(dict)
        self._consents: dict[int, list[records.Consent]] = defaultdict(list)
        self._lent: dict[int, list[records.Loan]] = defaultdict(list)
        self._lock_ups: dict[int, list[records.LockUp]] = defaultdict(list)
        self._reported: set[tuple[int, str]] = set()  # each fund with what it has made a nil return of
        self._records: dict[int, tuple[Mapping[str, frozenset[str]], records.Records]] = {}
        readers: dict[type[Model], Callable[[Q], None]] = {
            models.Bid: self._read_bids,
            models.Activity: self._read_activities,
            models.Collateral: self._read_collateral,
            models.OfferingPapers: self._read_papers,
            models.Consent: self._read_consents,
            models.SecurityLoan: self._read_loans,
            models.LockedQuantity: self._read_lock_ups,
            models.NilReturn: self._read_nil_returns,
        }
        for table in with_rows_of(eves, list(readers)):
            readers[table](Q(fund__in=list(eves)))

    def _read_bids(self, ours: Q) -> None:
        window = Q(bid_date__gt=min(self._eves.values()), bid_date__lte=self.day)
        for bid in models.Bid.objects.current().filter(ours, window):
            if bid.bid_date > self._eves[bid.fund_id]:
                amount = to_fen(bid.quantity * bid.price)
                self._bids[bid.fund_id].append(records.Bid(bid.instrument, bid.quantity, amount, bid.offering))

    def _read_activities(self, ours: Q) -> None:
        for each in models.Activity.objects.current().filter(ours, first_day__lte=self.day):
            if (each.last_day or self.day) > self._eves[each.fund_id]:
                self._activities[each.fund_id].append(
                    records.Activity(each.ref, each.activity, each.party, each.amount)
                )

    def _read_loans(self, ours: Q) -> None:
        for each in models.SecurityLoan.objects.current().filter(ours, lent_on__lte=self.day, due_back__gt=self.day):
            self._lent[each.fund_id].append(records.Loan(each.instrument, each.quantity, each.lent_on, each.due_back))

    def _read_lock_ups(self, ours: Q) -> None:
        for each in models.LockedQuantity.objects.current().filter(ours, self._in_force).order_by("pk"):
            self._lock_ups[each.fund_id].append(records.LockUp(each.instrument, each.locked_quantity, each.last_day))

    def _read_nil_returns(self, ours: Q) -> None:
        self._reported.update(
            models.NilReturn.objects.current().filter(ours, self._in_force).values_list("fund", "nil_of")
        )

    @property
    def _in_force(self) -> Q:
        return Q(first_day__lte=self.day) & ~Q(last_day__lt=self.day)

    def _if_reported(self, rows: Mapping[int, list[T]], fund_id: int, what: Reported) -> list[T] | None:
        return rows.get(fund_id) or ([] if (fund_id, what) in self._reported else None)

    def _read_collateral(self, ours: Q) -> None:
        pledged = models.Collateral.objects.current().filter(ours, pledged__lte=self.day)
        for fund_id, repo, code in pledged.exclude(released__lte=self.day).values_list("fund", "repo", "instrument"):
            self._collateral[fund_id].setdefault(repo, []).append(code)

    def _read_papers(self, ours: Q) -> None:
        papers = models.OfferingPapers.objects.current().filter(ours)
        for fund_id, code, received in papers.values_list("fund", "instrument", "papers_received"):
            self._papers[fund_id][code] = received

    def _read_consents(self, ours: Q) -> None:
        day = self.day
        consents = list(models.Consent.objects.filter(ours, first_day__lte=day, last_day__gte=day))
        dealt: dict[tuple[int, str, str], list[tuple[date, Decimal]]] = defaultdict(list)
        if capped := [each for each in consents if each.quantity is not None]:
            earlier = Trade.objects.current().filter(
                fund__in={each.fund_id for each in capped},
                instrument__in={each.instrument for each in capped},
                trade_date__gte=min(each.first_day for each in capped),
                trade_date__lt=day,
            )
            for trade in earlier:
                dealt[trade.fund_id, trade.instrument, trade.side].append((trade.trade_date, trade.quantity))
        for each in consents:
            before = dealt[each.fund_id, each.instrument, each.side]
            used = total(quantity for dated, quantity in before if dated >= each.first_day)
            remaining = None if each.quantity is None else max(each.quantity - used, Decimal(0))
            self._consents[each.fund_id].append(records.Consent(each.instrument, each.side, remaining))

    def portfolio(
        self,
        fund_id: int,
        state: State,
        market: Market,
        reference: Reference,
        terms: Terms,
        trades: Sequence[facts.Trade] = (),
        previous_net_assets: Decimal | None = None,
    ) -> Portfolio:
        if fund_id not in self._records:
            self._records[fund_id] = (
                self._lists.on(fund_id, self.day),
                records.Records(
                    self._if_reported(self._bids, fund_id, Reported.BIDS),
                    self._if_reported(self._activities, fund_id, Reported.ACTIVITIES),
                    self._consents[fund_id],
                    self._collateral[fund_id],
                    self._papers[fund_id],
                    self._lists.settlement_methods(fund_id, self.day),
                    self._if_reported(self._lent, fund_id, Reported.LENT),
                    self._lock_ups[fund_id],
                ),
            )
        lists, of_fund = self._records[fund_id]
        return portfolio_of(
            state,
            market,
            lists,
            trades,
            previous_net_assets=previous_net_assets,
            reference=reference,
            records=of_fund,
            mandate=mandate_of(terms, self.day),
        )


@prepared
def _latest_reports(manager_ids: list[int], day: date) -> QuerySet[Any]:
    sent = models.HoldingElsewhere.objects.current().filter(manager__any=manager_ids, as_of__lte=day)
    return sent.values_list("manager").annotate(latest=Max("as_of"))


class Reports:
    """Each manager's latest report of its holdings at other custodians."""

    def __init__(self, day: date, manager_ids: Collection[int], reference: Reference, only: Q | None = None) -> None:
        self._day, self._reference = day, reference
        self.as_of: dict[int, date] = dict(_latest_reports(list(manager_ids), day))
        self._rows: dict[int, list[tuple[str, str, Decimal]]] = defaultdict(list)
        if self.as_of:
            latest = Q(*(Q(manager=pk, as_of=dated) for pk, dated in self.as_of.items()), _connector=Q.OR)
            sent = models.HoldingElsewhere.objects.current().filter(latest, only or Q())
            columns = ("manager", "portfolio", "security", "quantity")
            for manager_id, kind, code, quantity in sent.values_list(*columns):
                self._rows[manager_id].append((kind, code, quantity))

    @cached_property
    def _own_reference(self) -> Reference:
        """The market is not read for what is only reported, so verdicts on it must not be taken for the funds'."""
        return replace(self._reference)

    def with_those_here(self, manager_id: int, here: Sequence[Portfolio]) -> ManagerHoldings:
        if manager_id not in self.as_of or not here:
            return ManagerHoldings(here)
        reported = reported_portfolios(self._rows[manager_id], here, self._own_reference)
        return ManagerHoldings(here, reported, stale=add_months(self.as_of[manager_id], 1) < self._day)
