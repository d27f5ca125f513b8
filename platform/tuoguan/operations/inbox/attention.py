"""The inbox's files that someone should look at."""

from collections.abc import Iterator, Mapping

from django.db.models import QuerySet
from django.utils import timezone

from tuoguan.core.text import Text
from tuoguan.foundation.funds.models import Fund
from tuoguan.operations.inbox.models import InboxFile, InboxState
from tuoguan.runtime.policy import Actor, visible
from tuoguan.workflows.attention import Concern, Item


def to_look_at(actor: Actor) -> QuerySet[InboxFile]:
    return visible(InboxFile.objects.filter(dealt_with_by=""), actor).exclude(state=InboxState.IMPORTED)


def inbox_items(actor: Actor, funds: Mapping[int, Fund]) -> Iterator[Item]:
    for file in to_look_at(actor).order_by("pk"):
        concern = Concern.SET_ASIDE if file.state == InboxState.SET_ASIDE else Concern.WARNED
        yield Item(None, timezone.localdate(file.taken_at), concern, next(iter(file.causes), Text(file.name)), file)
