"""Review the manager's NAV as soon as both its figure and ours exist, whichever comes first."""

from collections.abc import Collection
from datetime import date

from tuoguan.accounting.books.models import ClassNav, Close
from tuoguan.accounting.reviews.models import ManagerNav, Outcome, Review
from tuoguan.core.money import HUNDRED, to_places
from tuoguan.core.problems import Place, Problem
from tuoguan.core.review import review_status
from tuoguan.core.sections.nav import NavTerms
from tuoguan.core.text import Text
from tuoguan.foundation.funds.terms import TermsBook
from tuoguan.foundation.intake.after_import import Imported
from tuoguan.foundation.intake.importable import Change
from tuoguan.runtime.after_close import Reopened


def withdraws_a_decided_nav(change: Change) -> bool:
    """Whether a change to the manager's NAVs voids a day that has an outcome, or takes back the version decided."""
    values = change.row.values
    if change.before is None or not (values["void"] or change.comes_back):
        return False
    day = {f"review__{name}": values[name] for name in ManagerNav.key_fields}
    decided = Outcome.objects.filter(**day)
    is_taken_back = change.row.corrects is not None and decided.filter(review__theirs=change.before["id"]).exists()
    return is_taken_back or (values["void"] and decided.exists())


def keep_decided_navs(imported: Imported) -> None:
    message = Text(
        "the custodian has decided on this NAV, so it cannot be withdrawn; send the corrected figure",
        "托管人已对该净值作出复核结论，不能撤回；如有错误请报送更正后的净值",
    )
    if imported.context.actor.manager_id is not None:
        withdrawn = filter(withdraws_a_decided_nav, imported.changes("manager_nav"))
        imported.context.problems += [
            Problem(message, Place(each.row.label, each.row.number), "already_decided") for each in withdrawn
        ]


def review_imported(imported: Imported) -> None:
    if changes := imported.changes("manager_nav"):
        fund_ids = {change.fund_id for change in changes if change.fund_id}
        review_days(fund_ids, {change.first_day for change in changes if change.first_day}, TermsBook(fund_ids))


def review_days(fund_ids: Collection[int], days: Collection[date], terms: TermsBook) -> list[Review]:
    """Review whatever has changed on either side, and return the new reviews."""
    within = {"fund__any": fund_ids, "date__in": days}
    if not (sent := list(ManagerNav.objects.latest_versions().filter(**within))):
        return []
    navs = ClassNav.objects.filter(close__in=Close.objects.current().filter(**within))
    ours = {
        (nav.close.fund_id, nav.close.date, nav.share_class): nav
        for nav in navs.select_related("close").defer("close__balances", "close__ledger", "close__flags")
    }
    earlier = {(r.fund_id, r.date, r.share_class): r for r in Review.objects.latest_versions().filter(**within)}
    reviews = []
    for theirs in sent:
        key = (theirs.fund_id, theirs.date, theirs.share_class)
        nav, old = ours.get(key), earlier.get(key)
        if nav is not None and (old is None or (old.theirs_id, old.ours_id) != (theirs.pk, nav.pk)):
            reviews.append(_review(theirs, nav, terms[theirs.fund_id].on(theirs.date).section(NavTerms), old))
    return Review.objects.bulk_create(reviews)


def _review(theirs: ManagerNav, ours: ClassNav, terms: NavTerms, old: Review | None) -> Review:
    gap = to_places(abs(theirs.unit_nav - ours.unit_nav) * HUNDRED / ours.unit_nav, 4) if ours.unit_nav else None
    return Review(
        fund_id=theirs.fund_id,
        share_class=theirs.share_class,
        date=theirs.date,
        theirs=theirs,
        ours=ours,
        status=review_status(theirs.unit_nav, ours.unit_nav, terms),
        gap_percent=gap,
        net_assets_gap=None if theirs.net_assets is None else theirs.net_assets - ours.net_assets,
        void=theirs.void,
        version=old.version + 1 if old else 1,
        replaces=old,
    )


def withdraw_reviews(reopened: Reopened) -> None:
    Review.objects.current().filter(reopened.days()).withdraw()
