"""Bring every holding to today's value, and post the change."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import compress, filterfalse, repeat
from operator import attrgetter, sub

from tuoguan.core import chart
from tuoguan.core.booking.books import Books
from tuoguan.core.booking.holdings import gain_accounts, interest_account
from tuoguan.core.booking.valuer import CARRIED, Valuer
from tuoguan.core.facts import Override
from tuoguan.core.journal import Line
from tuoguan.core.problems import Problem, Refusal
from tuoguan.core.state import Position, columns_of

Balancing = tuple[str, str, str]  # the kind of an entry, and the account and detail of the one line that balances it
Alike = Mapping[tuple[str, str, str], Sequence[Position]]  # by account, kind and currency


def revalue(books: Books, overrides: Sequence[Override] = (), *, suspended: bool = False) -> None:
    """Every missing price is reported, not only the first. While valuation is suspended, none stops the close."""
    valuer, alike, positions = Valuer(books, overrides), _alike(books), books.positions
    valued: dict[str, Position] = {}
    for (_, kind, _), held in alike.items():
        with suppress(Refusal):  # it is raised again below
            together = list(valuer.together(kind, held))
            valued.update(zip(map(attrgetter("instrument"), together), together, strict=True))
    one_by_one, problems, gone = sorted(filterfalse(valued.__contains__, positions)), list[Problem](), list[str]()
    for code in one_by_one:
        carried, instrument = positions[code], books.market.instruments[code]
        try:
            valued[code] = valuer.value(carried, instrument)
            if not valued[code].quantity:
                gone.append(code)
        except Refusal as refused:
            if suspended and all(problem.code == "missing_price" for problem in refused.problems):
                valued[code] = carried._replace(method=CARRIED, fx_rate=books.market.rate(instrument.currency))
            else:
                problems += [problem for problem in refused.problems if problem not in problems]
    if problems:
        raise Refusal(problems)
    positions.update(valued)
    for code in gone:
        del positions[code]
    for (kind, account, detail), lines in sorted(_changes(alike, valued).items(), reverse=True):
        books.post_against(kind, sorted(lines, key=attrgetter("detail")), account, detail=detail)


def _alike(books: Books) -> Alike:
    alike = defaultdict(list)
    for held, instrument in zip(books.positions.values(), books.market.each_of(books.positions), strict=True):
        alike[held.account, instrument.kind, instrument.currency].append(held)
    return alike


def _changes(alike: Alike, valued: Mapping[str, Position]) -> dict[Balancing, list[Line]]:
    changes: dict[Balancing, list[Line]] = defaultdict(list)
    for (account, kind, currency), held in alike.items():
        was = columns_of(held)
        now, codes = columns_of(list(map(valued.__getitem__, was.instrument))), was.instrument
        of_interest, gains = changes["interest", interest_account(kind), account], list(map(sub, now.value, was.value))
        if now.cost != was.cost:
            amortised = list(map(sub, now.cost, was.cost))
            of_interest += _lines(account + chart.COST, amortised, codes)
            gains = list(map(sub, gains, amortised))
        if now.interest != was.interest:
            of_interest += _lines(account + chart.ACCRUED, list(map(sub, now.interest, was.interest)), codes)
        unrealised = gain_accounts(kind, currency)[1]
        changes["valuation", unrealised, ""] += _lines(account + chart.GAIN, gains, codes)
    return changes


def _lines(account: str, amounts: Sequence[Decimal], codes: Sequence[str]) -> Iterator[Line]:
    rows = zip(repeat(account), amounts, codes, repeat(None), repeat(""))
    return map(tuple.__new__, repeat(Line), compress(rows, amounts))
