"""The actor that a signed-in user is."""

from typing import Any

from django.db.models import QuerySet

from tuoguan.foundation.access.models import Membership
from tuoguan.foundation.access.stand_ins import stand_ins_of
from tuoguan.runtime.policy import NOBODY, RIGHTS, Actor
from tuoguan.storage.prepared import prepared


def user_actor(user: Any) -> Actor:
    if not (user.is_authenticated and user.is_active and (found := _role_of(user.pk))):
        return NOBODY
    name, (role, manager_id) = user.get_username(), found[0]
    return Actor(name, RIGHTS[role], manager_id, needs_second=True, also=stand_ins_of(name))


@prepared
def _role_of(user_id: int) -> QuerySet[Any]:
    return Membership.objects.filter(user=user_id).values_list("role", "manager")


def request_actor(request: Any) -> Actor:
    if not hasattr(request, "actor"):
        request.actor = user_actor(request.user)
    return request.actor
