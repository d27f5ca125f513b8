"""The lists that managers supply, as they stand on a day."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from django.contrib.postgres.aggregates import ArrayAgg
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Coalesce

from tuoguan.core.limits.records import COUNTERPARTIES, DEPOSIT_BANKS, RELATED_PARTIES
from tuoguan.core.limits.traits import method_key
from tuoguan.core.problems import refusal
from tuoguan.core.text import name_key
from tuoguan.foundation.audit.trail import record
from tuoguan.oversight.supervision.models import ListConfirmation, ListMember
from tuoguan.runtime.clock import today
from tuoguan.runtime.policy import Actor, Right, visible
from tuoguan.storage.locks import FACTS, lock
from tuoguan.storage.prepared import prepared

# The lists of firms. What a manager sends for one counts from the day that the custodian confirms it.
CONFIRMED_LISTS = frozenset({COUNTERPARTIES, DEPOSIT_BANKS, RELATED_PARTIES})


def split_names(written: str) -> list[str]:
    """Split a cell that names several firms. Not at a comma, which the name of a foreign firm may hold."""
    return [name.strip() for name in re.split(r"[;；、|]", written) if name.strip()]


class _Versions(NamedTuple):
    """Rows that differ only in their member."""

    list_name: str
    first_day: date
    last_day: date | None
    void: bool
    confirmed_on: date | None
    settlement_method: str
    version: int
    members: list[str]


def _confirmed_versions(fund_ids: list[int]) -> QuerySet[Any]:
    rows = ListMember.objects.filter(fund__any=fund_ids).exclude(needs_confirmation=True, confirmation=None)
    dated = rows.annotate(confirmed_on=Coalesce("confirmation__date", "confirmed"))
    return dated.values_list("fund", *_Versions._fields[:-1]).annotate(members=ArrayAgg("member")).order_by("version")


_of_all_lists = prepared(_confirmed_versions)


class ListBook:
    def __init__(self, fund_ids: Collection[int], only: str = "") -> None:
        """`only` names the one list to read. An index's can have thousands of members."""
        self._only = only
        self._versions: dict[int, list[_Versions]] = defaultdict(list)
        self.read(fund_ids)

    def read(self, fund_ids: Collection[int]) -> None:
        """Add the lists of those funds that it does not have yet."""
        if ids := [pk for pk in fund_ids if pk not in self._versions]:
            self._versions.update({pk: [] for pk in ids})
            for row in _confirmed_versions(ids).filter(list_name=self._only) if self._only else _of_all_lists(ids):
                self._versions[row[0]].append(_Versions._make(row[1:]))

    def _in_force(self, fund_id: int, day: date, only: str = "") -> Iterator[tuple[_Versions, set[str]]]:
        """Of each row, the last version that had been confirmed by the day."""
        superseded: dict[tuple[str, date], set[str]] = defaultdict(set)
        for each in reversed(self._versions[fund_id]):
            if (each.confirmed_on or day) <= day and only in ("", each.list_name):
                later = superseded[each.list_name, each.first_day]
                members = set(each.members) - later
                later |= members
                if members and not each.void and each.first_day <= day <= (each.last_day or day):
                    yield each, members

    def on(self, fund_id: int, day: date) -> Mapping[str, frozenset[str]]:
        """The lists in force on a day.

        A list with no member in force is absent: it has not been supplied, which is not the same as empty.
        """
        members: dict[str, set[str]] = defaultdict(set)
        for each, own in self._in_force(fund_id, day):
            members[each.list_name] |= own
        return {name: frozenset(found) for name, found in members.items()}

    def settlement_methods(self, fund_id: int, day: date) -> Mapping[str, frozenset[str]]:
        methods: dict[str, frozenset[str]] = defaultdict(frozenset)
        for each, members in self._in_force(fund_id, day, COUNTERPARTIES):
            written = re.sub(r"[,，/]", ";", each.settlement_method)
            for member in members if written else ():
                methods[name_key(member)] |= {method_key(method) for method in split_names(written)}
        return dict(methods)


def is_listed(fund_id: int, list_name: str, member: str, day: date) -> bool | None:
    """Whether something is on a fund's list. None if the fund has no such list on that day."""
    members = ListBook([fund_id], list_name).on(fund_id, day).get(list_name)
    return None if members is None else name_key(member) in map(name_key, members)


def awaiting_confirmation(actor: Actor) -> QuerySet[ListMember]:
    """The members of lists that wait for the custodian's confirmation.

    Void versions too: a removal needs confirming as an addition does.
    """
    return visible(ListMember.objects.latest_versions().filter(needs_confirmation=True, confirmation=None), actor)


@transaction.atomic
def confirm_members(actor: Actor, members: Sequence[ListMember], day: date | None = None) -> list[ListMember]:
    """Confirm those of the rows that are waiting, and return them."""
    actor.require(Right.OPERATE)
    day = day or today()
    if day > today():
        raise refusal(f"{day} has not come yet", f"{day} 尚未到来", field="day")
    lock(FACTS)
    waiting = list(awaiting_confirmation(actor).filter(pk__in=[each.pk for each in members]).select_related("fund"))
    if not waiting:
        raise refusal("none of these is waiting to be confirmed", "所选名单均无须确认", code="not_waiting")
    ListConfirmation.objects.bulk_create(
        ListConfirmation(member=member, date=day, confirmed_by=actor.name) for member in waiting
    )
    funds = " ".join(sorted({member.fund.code for member in waiting}))
    record(actor, "list.confirmed", funds, rows=len(waiting), day=day)
    return waiting
