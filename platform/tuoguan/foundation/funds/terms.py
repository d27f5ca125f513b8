"""Stored terms as the core's `TermsHistory`."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime
from functools import lru_cache
from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import OuterRef, Q, QuerySet
from django.db.models.functions import JSONArray

from tuoguan.core.fund_type import FundType
from tuoguan.core.lost_terms import without_lost
from tuoguan.core.problems import Refusal, refusal
from tuoguan.core.terms import Terms, TermsHistory, resolve_terms
from tuoguan.core.type_copies import VERSION_KEY, TypeCopy, as_copied
from tuoguan.core.type_defaults import Confirmed
from tuoguan.foundation.funds.copies import Copies, fix_types
from tuoguan.foundation.funds.models import ConfirmedDefault, Fund, FundTerms, TypeAtSetUp
from tuoguan.foundation.plugins import fund_type
from tuoguan.runtime.policy import Actor, visible
from tuoguan.storage.isolation import current_bank
from tuoguan.storage.prepared import prepared

Document = Mapping[str, Any]


def resolved(document: Document) -> Terms:
    """The terms that a document would give if it were stored now."""
    code = document.get("code")
    known = Fund.objects.filter(code=code) if isinstance(code, str) and code.isprintable() else Fund.objects.none()
    fund_id = known.values_list("pk", flat=True).first()
    return TermsBook([fund_id] if fund_id else []).resolve(fund_id or 0, document)


@lru_cache(maxsize=2048)
def _resolved(written: str, kind: FundType, confirmations: tuple[tuple[str, Confirmed], ...]) -> Terms:
    """Terms are frozen and depend on nothing but these, so banks can share the cache."""
    return resolve_terms(json.loads(written), kind, dict(confirmations))


class TermsBook:
    """Many funds' terms, read together. Each is resolved when asked for, so one's fault stops no other."""

    def __init__(self, fund_ids: Iterable[int]) -> None:
        fund_ids = list(fund_ids)
        self.documents: dict[int, list[Document]] = defaultdict(list)  # oldest first
        self._histories: dict[int, TermsHistory] = {}
        self._confirmations: dict[int, dict[str, Confirmed]] = defaultdict(dict)
        self._copies = Copies()
        self._at_set_up: dict[tuple[int, str], str] = {}
        for fund_id, documents, types, confirmed in _stored(fund_ids) if fund_ids else ():
            if documents:
                self.documents[fund_id] = documents
            self._at_set_up |= {(fund_id, key): version for key, version in types}
            self._confirmations[fund_id] = {term: Confirmed(*what) for term, *what in confirmed}

    def __getitem__(self, fund_id: int) -> TermsHistory:
        if fund_id not in self._histories:
            self._histories[fund_id] = TermsHistory(
                [self.resolve(fund_id, each, is_stored=True) for each in self.documents[fund_id]]
            )
        return self._histories[fund_id]

    def resolve(self, fund_id: int, document: Document, *, is_stored: bool = False) -> Terms:
        """The custodian is this bank, unless the terms spell its name another way."""
        kind = as_copied(self.copy_for(fund_id, document), fund_type(_type_of(document)))
        if is_stored:
            document, kind = without_lost(document, kind)
        written = json.dumps({"custodian": current_bank().name, **document}, default=str)
        return _resolved(written, kind, tuple(self._confirmations[fund_id].items()))

    def copy_for(self, fund_id: int, document: Document) -> TypeCopy:
        """The one that the document names, else the last that earlier terms named, else that of the set-up."""
        key, start = _type_of(document), _start_of(document)
        earlier = [each for each in self.documents[fund_id] if _start_of(each) < start and _type_of(each) == key]
        named = (str(each[VERSION_KEY]) for each in (document, *reversed(earlier)) if each.get(VERSION_KEY))
        return self._copies.get(key, next(named, self._at_set_up.get((fund_id, key), "")))

    def fix_types(self) -> None:
        """Keep the copies in use. A fund has none only while it is set up, or if its plugin was away at an upgrade."""
        unfixed: dict[tuple[int, str], TypeCopy] = {}
        for fund_id, documents in self.documents.items():
            for document in documents:
                if (of := (fund_id, _type_of(document))) not in self._at_set_up and of not in unfixed:
                    with suppress(Refusal):  # the plugin is still away, which the close reports
                        unfixed[of] = self.copy_for(fund_id, document)
        fix_types(unfixed)
        self._at_set_up |= {of: copy.version for of, copy in unfixed.items()}


@prepared
def _stored(fund_ids: list[int]) -> QuerySet[Any]:
    """Each fund's documents, types at set-up and confirmed defaults. One query, since nearly every request asks."""
    own = Q(fund=OuterRef("pk"))
    parts = (
        FundTerms.objects.current().filter(own).order_by("applies_from").values("document"),
        TypeAtSetUp.objects.filter(own).values(row=JSONArray("type", "version")),
        ConfirmedDefault.objects.filter(own).order_by("pk").values(row=JSONArray("term", "fingerprint", "clause")),
    )
    return Fund.objects.filter(pk__any=fund_ids).order_by().values_list("pk", *map(ArraySubquery, parts))


def _type_of(document: Document) -> str:
    return str(document.get("type", ""))


def _start_of(document: Document) -> str:
    return str(document.get("applies_from", ""))


def terms_of(fund: Fund) -> TermsHistory:
    return TermsBook([fund.pk])[fund.pk]


def document_on(fund: Fund, day: date, known_at: datetime | None = None) -> dict[str, Any]:
    """The terms in force on a day, as they were written."""
    versions = FundTerms.objects.current(known_at).filter(fund=fund).order_by("applies_from")
    return dict((versions.filter(applies_from__lte=day).last() or versions[0]).document)


def fund_by_code(actor: Actor, code: str) -> Fund:
    """The fund with this code, if the actor may see it.

    Another manager's fund is refused in the same words as one that does not exist.
    """
    fund = visible(Fund.objects.filter(code=code), actor).first() if code.isprintable() else None
    if fund is None:
        raise refusal(f"unknown fund {code}", f"未知基金 {code}", code="not_found", field="fund")
    return fund
