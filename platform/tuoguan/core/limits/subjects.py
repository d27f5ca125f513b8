"""What a holding is counted under, and the size of each subject: its issue, its float, its net assets."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from itertools import filterfalse
from typing import NamedTuple

from tuoguan.core.catalogue import Catalogue
from tuoguan.core.instruments import STOCKS, Instrument, InstrumentKind
from tuoguan.core.issuers import Firms
from tuoguan.core.limits.portfolio import Holding, Portfolio
from tuoguan.core.limits.records import Bid
from tuoguan.core.limits.reference import Missing, known
from tuoguan.core.limits.traits import counterparty_of, market_country
from tuoguan.core.money import total


class Size(NamedTuple):
    amount: Decimal | None
    missing: str = ""
    partial: str = ""


def subject_of(per: str, holding: Holding, portfolio: Portfolio) -> str:
    instrument = holding.instrument
    if per == "fund":
        return ""
    if per == "issuer" or (per == "security" and instrument.kind in STOCKS):
        return firm_name(known(instrument.issuer, "issuer", instrument), portfolio)
    if per == "group":
        return firm_name(portfolio.reference.firms.group(known(instrument.issuer, "issuer", instrument)), portfolio)
    if per == "originator":
        return firm_name(known(instrument.originator, "originator", instrument), portfolio)
    if per == "underlying":
        return known(instrument.underlying, "underlying", instrument)
    if per == "country":
        return market_country(instrument, portfolio.reference)
    return counterparty_of(holding) if per == "counterparty" else instrument.code


def by_firm(portfolio: Portfolio) -> Mapping[str, list[tuple[str, Instrument]]]:
    return lines_of_firms(portfolio.market.catalogue, portfolio.reference.firms)


def lines_of_firms(known: Catalogue, firms: Firms) -> Mapping[str, list[tuple[str, Instrument]]]:
    """The instruments that name each legal entity, as issuer or originator, with the name that each gives it."""

    def index() -> dict[str, list[tuple[str, Instrument]]]:
        found: dict[str, list[tuple[str, Instrument]]] = {}
        for instrument in known.values():
            for name in filter(None, {instrument.issuer, instrument.originator}):
                found.setdefault(firms.key(name), []).append((name, instrument))
        return found

    return known.index("firms", index, firms)


def firm_name(name: str, portfolio: Portfolio) -> str:
    """One for each legal entity, so that no alias, branch, stray space or full-width bracket can split its sum."""
    firms = portfolio.reference.firms
    chosen: dict[str, str] = portfolio.market.catalogue.index("names of firms", dict, firms)
    if name not in chosen:
        if not (named := by_firm(portfolio).get(firms.key(name))):
            return firms.legal_name(name)
        chosen[name] = min(firms.legal_name(spelt) for spelt, _ in named)
    return chosen[name]


def _lines(per: str, instrument: Instrument, portfolio: Portfolio) -> Sequence[Instrument]:
    """A company's shares in every market, held or not; anything else stands alone."""
    if per == "instrument" or instrument.kind not in STOCKS | {"warrant"} or not instrument.issuer:
        return [instrument]
    named = by_firm(portfolio).get(portfolio.reference.firms.key(instrument.issuer), ())
    shares = (line for name, line in named if name == line.issuer and line.kind in STOCKS and not line.listed_line)
    return list(dict.fromkeys(shares)) or [instrument]


def _outstanding(per: str, holding: Holding, portfolio: Portfolio) -> Size:
    instrument = holding.instrument
    lines = _lines(per, instrument, portfolio) if instrument.kind in STOCKS else [instrument]
    return Size(total(known(line.outstanding, "outstanding", line) for line in lines))


def _free_float(per: str, holding: Holding, portfolio: Portfolio) -> Size:
    lines = _lines(per, holding.instrument, portfolio)
    return Size(total(portfolio.reference.required(line, "free_float") for line in lines))


def _voting_shares(per: str, holding: Holding, portfolio: Portfolio) -> Size:
    """Receipts stand for shares that are already counted, so they add nothing to the total."""
    instrument = holding.instrument
    shares = [
        line
        for line in _lines(per, instrument, portfolio)
        if line.kind in (InstrumentKind.STOCK, InstrumentKind.CONNECT_STOCK)
    ]
    if not shares or portfolio.reference.of_institution(instrument.issuer, "voting_shares") is not None:
        return Size(portfolio.reference.required_of_issuer(instrument, "voting_shares"))
    return Size(total(known(line.outstanding, "outstanding", line) for line in shares))


def _originator_outstanding(_: str, holding: Holding, portfolio: Portfolio) -> Size:
    originator = known(holding.instrument.originator, "originator", holding.instrument)
    if (stated := portfolio.reference.of_institution(originator, "abs_outstanding")) is not None:
        return Size(stated)
    tranches = dict.fromkeys(
        line
        for name, line in by_firm(portfolio)[portfolio.reference.firms.key(originator)]
        if line.kind == InstrumentKind.ABS
        and name == line.originator
        and (line is holding.instrument or line.maturity is None or line.maturity >= portfolio.market.day)
    )
    return Size(total(known(line.outstanding, "outstanding", line) for line in tranches), partial="tranches")


def _offering(_: str, holding: Holding, portfolio: Portfolio) -> Size:
    offering = holding.deal.offering if isinstance(holding.deal, Bid) else None
    return Size(known(offering, "offering", holding.instrument))


_SIZES: Mapping[str, Callable[[str, Holding, Portfolio], Size]] = {
    "outstanding": _outstanding,
    "free_float": _free_float,
    "voting_shares": _voting_shares,
    "fund_net_assets": lambda _, held, portfolio: Size(
        portfolio.reference.required(held.instrument, "fund_net_assets")
    ),
    "originator_outstanding": _originator_outstanding,
    "offering": _offering,
}


def sizes_of(base: str, per: str, holdings: Mapping[str, Holding], portfolio: Portfolio) -> Mapping[str, Size]:
    """The size of each subject, given a holding of it. The answer may hold other funds' subjects too."""
    if base == "held":
        return {subject: Size(portfolio.quantity_of(subject)) for subject in holdings}
    sizes: dict[str, Size] = {} if base == "offering" else portfolio.shared.setdefault((base, per), {})
    for subject in filterfalse(sizes.__contains__, holdings):
        try:
            sizes[subject] = _SIZES[base](per, holdings[subject], portfolio)
        except Missing as missing:
            sizes[subject] = Size(None, str(missing))
    return sizes
