"""Subjects that may be one firm, and the ceilings that they would pass if they were."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from tuoguan.core.instruments import DOMESTIC_MARKETS, STOCKS
from tuoguan.core.limits.missing import LEGAL_NAME, named
from tuoguan.core.limits.portfolio import Portfolio
from tuoguan.core.limits.readings import LimitStatus, Reading
from tuoguan.core.limits.subjects import by_firm, firm_name
from tuoguan.core.money import ZERO, total


class Unsure(NamedTuple):
    """What might belong to a subject and is not counted under it, and the facts that would tell."""

    amount: Decimal = ZERO
    facts: Sequence[str] = ()


def undecided(readings: Iterable[Reading], unplaced: Unsure, namesakes: Mapping[str, Unsure]) -> Iterator[Reading]:
    """The readings, with no data for each that is within its ceiling only if none of that belongs to it."""
    in_words = named(unplaced.facts)
    for reading in readings:
        slack = reading.slack if reading.status == LimitStatus.OK and reading.sense == "max" else None
        own = namesakes.get(reading.subject, Unsure())
        if slack is None or unplaced.amount + own.amount <= slack:
            yield reading
            continue
        doubted = reading._replace(status=LimitStatus.NO_DATA, warning=False, missing=in_words, facts=unplaced.facts)
        yield doubted.lacking([*own.facts, *unplaced.facts]) if own.amount else doubted


def namesakes_of(amounts: Mapping[str, Decimal], portfolio: Portfolio) -> dict[str, Unsure]:
    """For each firm, the most that other subjects could add to it once every name is confirmed."""
    known, firms = portfolio.market.catalogue, portfolio.reference.firms
    guessed, short, twins = known.index("namesakes", lambda: _unconfirmed(portfolio), firms)
    rivals = {subject: twins[subject] & amounts.keys() for subject in twins.keys() & amounts.keys()}
    if not guessed.isdisjoint(amounts):
        for subject, others in _listed_elsewhere(amounts, guessed, portfolio):
            rivals[subject] = rivals.get(subject, set()) | others
    unsure = {}
    for subject, others in rivals.items():
        names = sorted({subject, *others})
        to_confirm = [name for name in names if name in guessed or name in short]
        unsure[subject] = Unsure(total(map(amounts.__getitem__, others)), [f"{LEGAL_NAME} of {n}" for n in to_confirm])
    return unsure


def _unconfirmed(portfolio: Portfolio) -> tuple[set[str], set[str], dict[str, set[str]]]:
    """The firms whose names are only guessed; the names that may be short for another; and those pairs, both ways."""
    reference, twins = portfolio.reference, dict[str, set[str]]()
    firms = {firm_name(lines[0][0], portfolio): lines for lines in by_firm(portfolio).values()}
    guessed = {
        firm
        for firm, lines in firms.items()
        if all(name == line.issuer and reference.is_guessed(line) for name, line in lines)
    }
    pairs = list(reference.firms.shortenings(firms))
    for short, full in pairs:
        twins.setdefault(full, set()).add(short)
        twins.setdefault(short, set()).add(full)
    return guessed, {short for short, _ in pairs}, twins


def _listed_elsewhere(
    amounts: Mapping[str, Decimal], guessed: set[str], portfolio: Portfolio
) -> Iterator[tuple[str, set[str]]]:
    """A company has one share in each market, so a guessed name may be that of the largest subject of each other."""
    markets: dict[str, frozenset[str]] = dict.fromkeys(amounts, frozenset())
    for share in (held.instrument for kind in STOCKS for held in portfolio.by_kind.get(kind, ())):
        if share.issuer and (subject := firm_name(share.issuer, portfolio)) in markets:
            markets[subject] |= {share.currency if share.market in DOMESTIC_MARKETS else share.market}
    ranked = sorted(amounts, key=lambda subject: (amounts[subject], subject))
    largest = {markets[subject]: subject for subject in ranked}
    largest_guessed = {markets[subject]: subject for subject in ranked if subject in guessed}
    for subject, own in markets.items():
        candidates = largest if subject in guessed else largest_guessed
        yield subject, {other for theirs, other in candidates.items() if own.isdisjoint(theirs)} - {subject}
