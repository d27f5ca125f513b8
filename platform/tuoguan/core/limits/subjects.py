"""What a holding is counted under."""

from collections.abc import Mapping, Sequence
from functools import partial

from tuoguan.core.catalogue import Catalogue
from tuoguan.core.instruments import STOCKS, Instrument
from tuoguan.core.issuers import Firms
from tuoguan.core.limits.groups import Group
from tuoguan.core.limits.portfolio import Holding, Portfolio
from tuoguan.core.limits.reference import known
from tuoguan.core.limits.traits import counterparty_of, market_country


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


def subjects_of(per: str, holdings: Group, portfolio: Portfolio) -> Sequence[str]:
    """Of the fund's own holdings, and not of its deals."""
    return portfolio.for_each_instrument(("subjects", per), holdings, partial(subject_of, per))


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
