"""Who an account counts as: its owner, and whoever gave it its password until the owner has set their own."""

from typing import Any

from django.contrib.auth.models import User
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.functions import Now

from tuoguan.foundation.access.ending import end_tokens
from tuoguan.foundation.access.models import StandIn, Token
from tuoguan.runtime.policy import Actor
from tuoguan.storage.prepared import prepared


def stand_ins_of(username: str) -> frozenset[str]:
    return frozenset(_standing_in_for(username))


@prepared
def _standing_in_for(username: str) -> QuerySet[Any]:
    return StandIn.objects.filter(account=username, until=None).values_list("person", flat=True)


def begin_standing_in(giver: Actor, username: str) -> None:
    """The console is trusted, so a password from it counts as nobody else's."""
    people = giver.people - {username} if giver.needs_second else frozenset()
    StandIn.objects.bulk_create(StandIn(account=username, person=person) for person in sorted(people))


def end_standing_in(user: User, chosen_by: str) -> None:
    """The password has changed. A token that was made with the old one may be in the stand-in's hands, so it ends."""
    standing = StandIn.objects.filter(account=user.get_username(), until=None)
    if first := standing.order_by("since").first():
        made = Token.objects.filter(user=user, created_by=user.get_username(), created_at__gte=first.since)
        end_tokens(Actor(chosen_by, frozenset()), made)
        standing.update(until=Now())


def done_by(actor: Actor, by: str, at: str) -> Q:
    """The rows that this person may have made, whose maker's name is in the field `by` and their time in `at`."""
    then = StandIn.objects.filter(account=OuterRef(by), person__in=actor.people, since__lte=OuterRef(at))
    return Q(**{f"{by}__in": actor.people}) | Q(Exists(then.filter(Q(until=None) | Q(until__gt=OuterRef(at)))))


def people_in_sql(name: str, at: str = "clock_timestamp()") -> str:
    """`Actor.people` as an array, for the database's own checks. Both arguments are SQL expressions."""
    then = f"s.account = {name} AND s.since <= {at} AND (s.until IS NULL OR s.until > {at})"
    return f"(ARRAY(SELECT s.person FROM access_standin s WHERE {then}) || {name})"
