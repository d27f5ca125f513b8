"""What `are` and `are_not` can say of a holding. Each test raises `Missing` where it cannot tell."""

import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress

from tuoguan.core.calendars import EXCHANGE
from tuoguan.core.facts import Trade
from tuoguan.core.instruments import (
    COMPANY_BONDS,
    GOVERNMENT_BONDS,
    LOANS,
    STOCKS,
    FundForm,
    Instrument,
    InstrumentKind,
    Route,
)
from tuoguan.core.kinds import Side
from tuoguan.core.limits.holdings import UNKNOWN_END, UNKNOWN_MARKET, BareSum
from tuoguan.core.limits.missing import OPEN_PERIODS
from tuoguan.core.limits.portfolio import Holding, Portfolio
from tuoguan.core.limits.records import COUNTERPARTIES, RELATED_PARTIES
from tuoguan.core.limits.reference import Missing, Reference, known
from tuoguan.core.money import total
from tuoguan.core.text import name_key

Test = Callable[[Holding, Portfolio], bool]
_EXCHANGES = frozenset({"SH", "SZ", "BJ", "CFE", "OF"})
_CAPITAL = re.compile("二级|次级|资本|永续|无固定期限|TLAC|tier ?[12]|subordinated|perpetual", re.IGNORECASE)
_LOCAL_STATE = re.compile("[省市区](?:人民政府|政府|财政[厅局])$")
UNPRICED_AT_MOST = 5  # trading days, after which a share may well be halted


def market_country(instrument: Instrument, reference: Reference) -> str:
    """Where it is listed: as stated, else as its market tells, else its own country."""
    if stated := reference.of_security(instrument, "listing_country"):
        return stated
    if not instrument.is_overseas:
        return "CN"
    return instrument.market if instrument.market in ("HK", "US") else known(instrument.country, "country", instrument)


def counterparty_of(holding: Holding) -> str:
    instrument, deal = holding.instrument, holding.deal
    named = (deal.counterparty if isinstance(deal, Trade) else "") or (instrument.kind in LOANS and instrument.issuer)
    if not named:
        raise Missing(f"counterparty of {f'trade {deal.ref}' if isinstance(deal, Trade) else instrument.code}")
    return named


def _flagged(fact: str) -> Test:
    """A fact that is stated only where it holds."""
    return lambda holding, portfolio: bool(portfolio.reference.of_security(holding.instrument, fact))


def _issuer_has(fact: str) -> Test:
    return lambda holding, portfolio: portfolio.reference.required_of_issuer(holding.instrument, fact)


def _restricted(holding: Holding, portfolio: Portfolio) -> bool:
    instrument = holding.instrument
    if instrument.lock_up_ends is None:
        return bool(portfolio.reference.of_security(instrument, "restricted"))
    return instrument.is_locked_up(portfolio.market.day)


def _in_memorandum_market(holding: Holding, portfolio: Portfolio) -> bool:
    country, memoranda = market_country(holding.instrument, portfolio.reference), portfolio.reference.memoranda
    if country == "CN":
        return True
    if memoranda is None:
        raise Missing("table memoranda")
    return country in memoranda


def _interbank(holding: Holding, _: Portfolio) -> bool:
    instrument = holding.instrument
    if isinstance(instrument, BareSum) and instrument.market == UNKNOWN_MARKET:
        raise Missing(f"market of {instrument.code}")
    return instrument.market not in _EXCHANGES and not instrument.is_overseas


def _suspended(holding: Holding, portfolio: Portfolio) -> bool:
    instrument, market = holding.instrument, portfolio.market
    code = instrument.listed_line or instrument.code
    if instrument.code in market.halts or code in market.halts:
        return True
    quote = market.quotes.get(code) if instrument.kind in STOCKS else None
    is_old = quote is not None and (market.day - quote.date).days > UNPRICED_AT_MOST
    if quote and is_old and quote.date < market.calendars[EXCHANGE].shift(market.day, -UNPRICED_AT_MOST):
        raise Missing(f"halt or price of {code}")
    return False


def _lock_up_fixed(holding: Holding, _: Portfolio) -> bool:
    instrument = holding.instrument
    if instrument.lock_up_ends == UNKNOWN_END:
        raise Missing(f"lock-up's end of {instrument.underlying}")
    return instrument.lock_up_ends is not None


def _stated(trait: str, kinds: Collection[str]) -> Test:
    """A trait that only some kinds can have, and that is not known of them until it is stated."""
    return lambda held, _: (
        held.instrument.kind in kinds and known(getattr(held.instrument, trait), trait, held.instrument)
    )


def _policy_bank(holding: Holding, portfolio: Portfolio) -> bool:
    """As stated, or as its issuer tells. A policy bank's capital bonds are credit like any bank's."""
    instrument = holding.instrument
    is_capital = instrument.subordinated or instrument.perpetual or _CAPITAL.search(instrument.name)
    if instrument.kind != InstrumentKind.FINANCIAL_BOND or is_capital:
        return False
    if instrument.policy_bank is not None:
        return instrument.policy_bank
    return portfolio.reference.firms.is_policy_bank(known(instrument.issuer, "issuer", instrument))


def _local_government(holding: Holding, portfolio: Portfolio) -> bool:
    """As stated, or as its issuer tells."""
    instrument = holding.instrument
    if instrument.kind != InstrumentKind.GOVERNMENT_BOND:
        return False
    issuer = portfolio.reference.firms.legal_name(instrument.issuer)
    told = True if _LOCAL_STATE.search(issuer) else False if issuer.endswith("财政部") else None
    return known(
        told if instrument.local_government is None else instrument.local_government, "local_government", instrument
    )


def _subordinated(holding: Holding, portfolio: Portfolio) -> bool:
    """A policy-bank bond is not, so nobody is asked about it."""
    with suppress(Missing):
        if _policy_bank(holding, portfolio):
            return False
    return _stated("subordinated", COMPANY_BONDS | {"abs"})(holding, portfolio)


def _etf(holding: Holding, _: Portfolio) -> bool:
    instrument = holding.instrument
    return instrument.kind == InstrumentKind.FUND and known(instrument.fund_form, "fund_form", instrument) == "etf"


def _via_connect(holding: Holding, _: Portfolio) -> bool:
    instrument = holding.instrument
    if instrument.kind == InstrumentKind.STOCK and instrument.market == "HK":
        return known(instrument.route, "route", instrument) == Route.CONNECT
    return instrument.kind == InstrumentKind.CONNECT_STOCK


MARKET_TRAITS: Mapping[str, Test] = {
    "interbank": _interbank,
    "suspended": _suspended,
    "unlisted": lambda held, portfolio: held.instrument.is_unlisted(portfolio.market.day),
    "restricted": _restricted,
    "lock_up_fixed": _lock_up_fixed,
    "defaulted": lambda held, portfolio: portfolio.market.in_default(held.instrument.code),
    "marked_illiquid": _flagged("illiquid"),
    "drawable_early": lambda held, _: known(held.instrument.early_withdrawal, "early_withdrawal", held.instrument),
    "rolled_over": _flagged("rolled_over"),
    "outright": _flagged("outright"),
    "complex_fund": lambda held, portfolio: portfolio.reference.required(held.instrument, "complex"),
    "locked_fund": lambda held, _: known(held.instrument.fund_form, "fund_form", held.instrument) == "closed_end",
    "may_be_etf": lambda held, _: held.instrument.fund_form in (FundForm.ETF, ""),
    "in_memorandum_market": _in_memorandum_market,
    "at_licensed_bank": _issuer_has("custody_licence"),
    "at_eligible_bank": _issuer_has("overseas_eligible"),
    "with_private_product": _issuer_has("private_product"),
    "etf": _etf,
    "policy_bank": _policy_bank,
    "rate_bond": lambda held, portfolio: held.instrument.kind in GOVERNMENT_BONDS or _policy_bank(held, portfolio),
    "local_government": _local_government,
    "subordinated": _subordinated,
    "private": _stated("private", COMPANY_BONDS),
    "perpetual": _stated("perpetual", COMPANY_BONDS),
    "via_connect": _via_connect,
    "held_directly": lambda held, _: held.instrument.route == Route.DIRECT,
}


def _of_manager_or_custodian(holding: Holding, portfolio: Portfolio) -> bool:
    return portfolio.reference.issuer_is_among(holding.instrument, portfolio.own_firms)


def _related(holding: Holding, portfolio: Portfolio) -> bool:
    """Issued by a related party, or underwritten by one and still in its underwriting period."""
    instrument, reference = holding.instrument, portfolio.reference
    firms = {reference.firms.key(instrument.issuer)}
    if underwriters := reference.of_security(instrument, "underwriters"):
        ends = reference.of_security(instrument, "underwriting_ends")
        firms.update(map(reference.firms.key, underwriters if ends is None or portfolio.market.day <= ends else ()))
    if not firms.isdisjoint(portfolio.own_firms):
        return True
    if RELATED_PARTIES not in portfolio.worked_out:
        portfolio.worked_out[RELATED_PARTIES] = set(map(reference.firms.key, portfolio.listed(RELATED_PARTIES)))
    related = portfolio.worked_out[RELATED_PARTIES]
    return not firms.isdisjoint(related) or reference.issuer_is_among(instrument, related)


def _consented(holding: Holding, portfolio: Portfolio) -> bool:
    code, deal = holding.instrument.code, holding.deal
    side = deal.side if isinstance(deal, Trade) else Side.BUY
    allowed = [each.remaining for each in portfolio.records.consents if (each.instrument, each.side) == (code, side)]
    if not allowed or None in allowed:
        return bool(allowed)
    dealt = total(trade.quantity for trade in portfolio.trades or () if (trade.instrument, trade.side) == (code, side))
    return dealt <= total(filter(None, allowed))


def _with_listed_counterparty(holding: Holding, portfolio: Portfolio) -> bool:
    portfolio.listed(COUNTERPARTIES)  # its absence is the first thing to report
    member = portfolio.member_for(COUNTERPARTIES, counterparty_of(holding))
    methods = portfolio.records.settlement_methods.get(member or "")
    if not methods or not isinstance(holding.deal, Trade):
        return member is not None
    if not holding.deal.settlement_method:
        raise Missing(f"settlement_method of trade {holding.deal.ref}")
    return method_key(holding.deal.settlement_method) in methods


_METHODS = {"dvp": "券款对付", "pad": "见券付款", "dap": "见款付券", "fop": "纯券过户"}


def method_key(method: str) -> str:
    """What the Chinese name of a settlement method and its English initials share."""
    return _METHODS.get(name_key(method), name_key(method))


def _papers_in_time(holding: Holding, portfolio: Portfolio) -> bool:
    received = known(portfolio.records.papers.get(holding.instrument.code), "papers", holding.instrument)
    market, mandate = portfolio.market, portfolio.mandate
    return received <= market.calendars[mandate.working_days].shift(market.day, -mandate.papers_days)


def _due_after_closed_period(holding: Holding, portfolio: Portfolio) -> bool:
    if portfolio.mandate.next_opening is None:
        raise Missing(OPEN_PERIODS)
    return known(holding.instrument.maturity, "maturity", holding.instrument) >= portfolio.mandate.next_opening


FUND_TRAITS: Mapping[str, Test] = {
    "of_manager_or_custodian": _of_manager_or_custodian,
    "related": _related,
    "consented": _consented,
    "with_listed_counterparty": _with_listed_counterparty,
    "papers_in_time": _papers_in_time,
    "due_after_closed_period": _due_after_closed_period,
}
