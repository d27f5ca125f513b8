"""Run a mutation: all of it or none, once for each idempotency key, with a refusal as typed errors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from tuoguan.api.kit.arguments import cleared, converted
from tuoguan.api.kit.declarations import Function
from tuoguan.api.kit.errors import UserError
from tuoguan.api.kit.request_context import RequestContext
from tuoguan.api.replay import calls
from tuoguan.api.replay.models import CompletedCall
from tuoguan.core.problems import Refusal, refusal
from tuoguan.foundation.approvals.models import Proposal
from tuoguan.foundation.approvals.services import awaiting
from tuoguan.runtime.policy import RIGHTS, Actor, SecondPerson, deed_of
from tuoguan.storage.locks import lock
from tuoguan.storage.prepared import prepared

MAX_KEY_LENGTH = 200
MAX_ERRORS = 1000
_SECOND_PERSON = {
    SecondPerson.NOT_NEEDED: "No second person is needed.",
    SecondPerson.ALWAYS: "A second person must approve before it has its full effect.",
    SecondPerson.BY_EFFECT: "Depending on what it changes, it waits for a second person's approval.",
    SecondPerson.IS_THE_CHECK: "It is the second person's own act, and nobody approves their own entry.",
}


@dataclass(frozen=True, slots=True)
class Payload:
    result: Any = None
    errors: Sequence[UserError] = ()
    replayed: bool = False
    approval: Proposal | None = None

    @property
    def ok(self) -> bool:
        return not self.errors


def require_permission(function: Function, actor: Actor) -> None:
    actor.require(function.right)
    if not function.permits(actor):
        raise refusal("this is for the bank's staff", "仅限托管行人员", code="forbidden")


def who_may_call(function: Function) -> str:
    """The words that end a mutation's description."""
    actors = {role: Actor("", rights, 0 if role == "manager" else None) for role, rights in RIGHTS.items()}
    roles = ", ".join(role for role, actor in actors.items() if function.permits(actor))
    needs = f"Needs the right to {deed_of(function.right)}, which these roles have: {roles}."
    return f"{needs} {_SECOND_PERSON[function.second_person]}" if function.second_person else needs


def mutate(function: Function, context: RequestContext, sent: dict[str, Any]) -> Payload:
    key = sent.pop("idempotency_key", None)
    try:
        require_permission(function, context.actor)
        with transaction.atomic():
            if key is not None:
                return _once(function, context.actor, sent, key)
            return _run(function, context.actor, sent)
    except Refusal as refused:
        return Payload(errors=[UserError.of(problem) for problem in refused.problems[:MAX_ERRORS]])


def _run(function: Function, actor: Actor, sent: Mapping[str, Any]) -> Payload:
    """A proposal in place of the result means that the change waits. It is kept, and the call was not done."""
    result = function.run(actor, **converted(actor, function.parameters, sent))
    if isinstance(result, Proposal) and function.result.base is not Proposal:
        return Payload(errors=[UserError.of(awaiting(result))], approval=result)
    return Payload(list(result) if function.result.item and result is not None else result)


@prepared
def _completed(caller: str, key: str) -> QuerySet[CompletedCall]:
    return CompletedCall.objects.filter(caller=caller, key=key)


def _once(function: Function, actor: Actor, sent: Mapping[str, Any], key: str) -> Payload:
    """A refused call stores nothing, so its key may be used again."""
    if not key.strip() or len(key) > MAX_KEY_LENGTH:
        raise refusal(
            f"a key has 1 to {MAX_KEY_LENGTH} characters", f"应为 1 至 {MAX_KEY_LENGTH} 个字符", field="idempotency_key"
        )
    lock(f"idempotency:{actor.name}:{key}")  # a twin waits here until the first has committed
    nulls = list(cleared(function.parameters, sent)) if function.clears else []
    fingerprint = calls.fingerprint(function.name, {**sent, "(cleared)": nulls or None})
    earlier = next(iter(_completed(actor.name, key)), None)
    if earlier is None:
        payload = _run(function, actor, sent)
        if payload.ok:
            kept = calls.stored(payload.result, function.result)
            CompletedCall.objects.create(caller=actor.name, key=key, fingerprint=fingerprint, result=kept)
        return payload
    if earlier.fingerprint != fingerprint:
        raise refusal(
            "this idempotency key was used before with other input",
            "该幂等键已用于其他内容的请求",
            code="idempotency_conflict",
            field="idempotency_key",
        )
    return Payload(calls.restored(earlier.result, function.result), replayed=True)
