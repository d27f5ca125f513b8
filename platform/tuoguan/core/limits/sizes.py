"""The size of each subject of a rule: its issue, its float, its net assets."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from tuoguan.core.instruments import STOCKS, Instrument, InstrumentKind
from tuoguan.core.limits.groups import Group
from tuoguan.core.limits.portfolio import Holding, Portfolio
from tuoguan.core.limits.records import Bid
from tuoguan.core.limits.reference import Missing, known
from tuoguan.core.limits.subjects import by_firm
from tuoguan.core.limits.tally import Tally
from tuoguan.core.money import total

Parts = Mapping[str, Decimal]  # what a size adds up, by instrument, or by firm where its total is stated


class Size(NamedTuple):
    amount: Decimal | None
    missing: str = ""
    partial: str = ""
    parts: Parts = {}


def sizes_of(base: str, per: str, counted: Tally, portfolio: Portfolio) -> Mapping[str, Size]:
    """Each subject's size covers all that the fund holds of it, whatever their order and whatever other funds hold."""
    if (key := (counted, base)) not in portfolio.worked_out:
        portfolio.worked_out[key] = _sizes_of(base, per, counted, portfolio)
    return portfolio.worked_out[key]


def _sizes_of(base: str, per: str, counted: Tally, portfolio: Portfolio) -> Mapping[str, Size]:
    if base == "held":
        return {subject: Size(portfolio.quantity_of(subject)) for subject in counted.samples}
    size_of, first = partial(_size_of, base, per), Group(counted.samples.values())
    found: Sequence[Size]
    if base == "offering" or any(map(attrgetter("deal"), first)):
        found = [size_of(holding, portfolio) for holding in first]
    else:
        found = portfolio.for_each_instrument((base, per), first, size_of)
    sizes = dict(zip(counted.samples, found, strict=True))
    for subject, further in counted.further.items():
        sizes[subject] = _together([sizes[subject], *(size_of(holding, portfolio) for holding in further)])
    return sizes


def _size_of(base: str, per: str, holding: Holding, portfolio: Portfolio) -> Size:
    try:
        return _SIZES[base](per, holding, portfolio)
    except Missing as missing:
        return Size(None, str(missing))


def _together(sizes: Sequence[Size]) -> Size:
    if missing := [size.missing for size in sizes if size.amount is None]:
        return Size(None, min(missing))
    parts = {key: amount for size in sizes for key, amount in size.parts.items()}
    return _added_up(parts, max(size.partial for size in sizes))


def _added_up(parts: Parts, why_partial: str = "") -> Size:
    return Size(total(parts.values()), "", why_partial, parts)


def _alone(key: str, amount: Decimal) -> Size:
    return Size(amount, parts={key: amount})


def _in_issue(lines: Iterable[Instrument]) -> Parts:
    return {line.code: known(line.outstanding, "outstanding", line) for line in lines}


def _lines(per: str, instrument: Instrument, portfolio: Portfolio) -> Sequence[Instrument]:
    """A company's shares in every market, held or not; anything else stands alone."""
    if per == "instrument" or instrument.kind not in STOCKS | {"warrant"} or not instrument.issuer:
        return [instrument]
    named = by_firm(portfolio).get(portfolio.reference.firms.key(instrument.issuer), ())
    shares = (line for name, line in named if name == line.issuer and line.kind in STOCKS and not line.listed_line)
    return list(shares) or [instrument]


def _outstanding(per: str, holding: Holding, portfolio: Portfolio) -> Size:
    instrument = holding.instrument
    return _added_up(_in_issue(_lines(per, instrument, portfolio) if instrument.kind in STOCKS else [instrument]))


def _free_float(per: str, holding: Holding, portfolio: Portfolio) -> Size:
    lines = _lines(per, holding.instrument, portfolio)
    return _added_up({line.code: portfolio.reference.required(line, "free_float") for line in lines})


def _voting_shares(per: str, holding: Holding, portfolio: Portfolio) -> Size:
    """Receipts stand for shares that are already counted, so they add nothing to the total."""
    instrument, reference = holding.instrument, portfolio.reference
    lines = _lines(per, instrument, portfolio)
    shares = [line for line in lines if line.kind in (InstrumentKind.STOCK, InstrumentKind.CONNECT_STOCK)]
    if not shares or reference.of_institution(instrument.issuer, "voting_shares") is not None:
        stated = reference.required_of_issuer(instrument, "voting_shares")
        return _alone(reference.firms.key(instrument.issuer), stated)
    return _added_up(_in_issue(shares))


def _originator_outstanding(_: str, holding: Holding, portfolio: Portfolio) -> Size:
    """A tranche that is past its maturity counts only for a fund that still holds it."""
    reference, held = portfolio.reference, holding.instrument
    originator = known(held.originator, "originator", held)
    if (stated := reference.of_institution(originator, "abs_outstanding")) is not None:
        return _alone(reference.firms.key(originator), stated)
    tranches = (
        line
        for name, line in by_firm(portfolio)[reference.firms.key(originator)]
        if line.kind == InstrumentKind.ABS
        and name == line.originator
        and (line.code == held.code or line.maturity is None or line.maturity >= portfolio.market.day)
    )
    return _added_up(_in_issue(tranches), "tranches")


def _fund_net_assets(_: str, holding: Holding, portfolio: Portfolio) -> Size:
    return _alone(holding.instrument.code, portfolio.reference.required(holding.instrument, "fund_net_assets"))


def _offering(_: str, holding: Holding, portfolio: Portfolio) -> Size:
    offering = holding.deal.offering if isinstance(holding.deal, Bid) else None
    return _alone(holding.instrument.code, known(offering, "offering", holding.instrument))


_SIZES: Mapping[str, Callable[[str, Holding, Portfolio], Size]] = {
    "outstanding": _outstanding,
    "free_float": _free_float,
    "voting_shares": _voting_shares,
    "fund_net_assets": _fund_net_assets,
    "originator_outstanding": _originator_outstanding,
    "offering": _offering,
}
