"""A side pocket is a fund of its own: its terms come from the main fund's, and its opening from that fund's close."""

import json
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import Any

from django.db.models import QuerySet

from tuoguan.accounting.books.models import ClassNav, Close, JournalLine, SidePocket
from tuoguan.core.booking.side_pockets import SET_ASIDE, pocket_opening
from tuoguan.core.facts import OpeningItem
from tuoguan.core.journal import Line
from tuoguan.core.problems import Place, Problem
from tuoguan.core.state import ClassState
from tuoguan.core.terms import Heading
from tuoguan.core.text import Text
from tuoguan.core.type_copies import VERSION_KEY
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.terms import TermsBook, terms_of
from tuoguan.foundation.intake.context import ImportContext
from tuoguan.foundation.intake.importable import Incoming, Stored
from tuoguan.foundation.intake.terms_import import store_terms
from tuoguan.foundation.intake.versions import store_versions
from tuoguan.readers.files import InputFile
from tuoguan.storage.prepared import prepared


def store_side_pockets(rows: Sequence[Incoming], context: ImportContext) -> Stored:
    for row in rows:
        main, code = Fund.objects.get(pk=row.values["fund_id"]), row.values["pocket"]
        if pocket := Fund.objects.filter(code=code).first():
            if terms_of(pocket).latest.heading.side_pocket_of != main.code:
                message = Text(f"{code} is another fund's code", f"{code} 已是其他基金的代码")
                context.problems.append(Problem(message, Place(row.label, row.number, "pocket")))
        elif not row.values["void"]:
            book = TermsBook([main.pk])
            terms = book[main.pk].on(row.values["date"])
            written = _pocket_terms(terms.heading, code, book.copy_for(main.pk, terms.written).version)
            store_terms([(InputFile(row.label, written.encode()), row.source)], context)
    return store_versions(SidePocket, rows, context.problems)


def _pocket_terms(main: Heading, code: str, type_version: str) -> str:
    """The same classes, methods and copy of the type, and no fees until the pocket's own terms are amended."""

    def lines(values: Mapping[str, str]) -> str:
        return "".join(f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in values.items())

    identity = {
        "code": code,
        "name": f"{main.name[:196]}（侧袋）",
        "side_pocket_of": main.code,
        VERSION_KEY: type_version,
    }
    written = lines(identity | {key: str(getattr(main, key)) for key in ("type", "manager", "effective")})
    written += "[fees]\n" + lines({"management": "0%", "custody": "0%"}) + "[valuation]\n" + lines(main.valuation)
    for each in main.classes:
        written += "[[classes]]\n" + lines(
            {"code": each.code, "currency": each.currency, "priced_from": each.priced_from}
        )
    return written


def main_funds(fund_ids: Collection[int]) -> dict[int, int]:
    """For each of these funds that is a side pocket, the fund that it came from."""
    mains = dict(_pockets())
    if not mains:
        return {}
    pockets = Fund.objects.filter(pk__in=list(fund_ids), code__in=list(mains))
    return {pk: mains[code] for pk, code in pockets.values_list("pk", "code")}


@prepared
def _pockets() -> QuerySet[Any]:
    return SidePocket.objects.current().values_list("pocket", "fund_id")


def pocket_openings(fund_ids: Collection[int]) -> dict[int, dict[date, list[OpeningItem]]]:
    """For each of these funds that is a side pocket, once its main fund has closed the day that opens it."""
    pockets = dict(Fund.objects.filter(pk__in=list(fund_ids)).values_list("code", "pk"))
    rows = SidePocket.objects.current().filter(pocket__in=list(pockets))
    pocket_of = {f"sidepocket:{row.pk}": pockets[row.pocket] for row in rows}
    if not pocket_of:
        return {}
    closes = Close.objects.current().filter(fund__in=rows.values("fund"), date__gte=min(row.date for row in rows))
    booked = JournalLine.objects.filter(close__in=closes, kind=SET_ASIDE, source__in=list(pocket_of))
    lines: dict[tuple[int, int, date], list[Line]] = defaultdict(list)
    for source, close_id, day, *line in booked.values_list("source", "close_id", "close__date", *Line._fields):
        lines[pocket_of[source], close_id, day].append(Line(*line))
    sources = {pocket_id: source for source, pocket_id in pocket_of.items()}
    openings: dict[int, dict[date, list[OpeningItem]]] = defaultdict(dict)
    for (pocket_id, close_id, day), set_aside in lines.items():
        navs = ClassNav.objects.filter(close=close_id).order_by("pk")
        classes = {nav.share_class: ClassState(nav.units, nav.net_assets) for nav in navs}
        openings[pocket_id][day] = pocket_opening(set_aside, classes, sources[pocket_id])
    return openings
