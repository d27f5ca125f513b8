"""End access for good: nothing that it opened works again if the user is let back in."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.contrib.auth import SESSION_KEY
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.db.models import F, QuerySet
from django.utils import timezone

from tuoguan.foundation.access.models import Membership, Token
from tuoguan.foundation.audit.trail import record
from tuoguan.runtime.discovery import Steps
from tuoguan.runtime.policy import Actor


@dataclass(frozen=True, slots=True)
class Ended:
    """Tokens that were revoked, or a user who lost the standing that they had."""

    actor: Actor
    tokens: Sequence[Token] = ()
    username: str | None = None


AFTER_ENDING_ACCESS: Steps[Ended] = Steps("the end of access", wiring="after_events")


def end_tokens(actor: Actor, tokens: QuerySet[Token]) -> None:
    live = list(tokens.filter(revoked_at=None).select_for_update())
    Token.objects.filter(pk__in=[token.pk for token in live]).update(revoked_at=timezone.now())
    for token in live:
        record(actor, "token.revoked", token)
    AFTER_ENDING_ACCESS.run(Ended(actor, live))


def end_access(actor: Actor, user: User) -> None:
    sessions = Session.objects.filter(expire_date__gt=timezone.now())
    theirs = [each.pk for each in sessions.iterator() if each.get_decoded().get(SESSION_KEY) == str(user.pk)]
    sessions.filter(pk__in=theirs).delete()
    Membership.objects.filter(user=user).update(times_ended=F("times_ended") + 1)
    end_tokens(actor, Token.objects.filter(user=user))
    AFTER_ENDING_ACCESS.run(Ended(actor, username=user.get_username()))
