"""Enter a change, and have a second person approve it.

The kinds are listed in `wiring/approvables.py`. One queue serves the admin and GraphQL.
"""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from django.db import transaction

from tuoguan.core.problems import Problem, Refusal, refusal
from tuoguan.core.text import Text
from tuoguan.foundation.approvals.models import Decision, Proposal
from tuoguan.foundation.audit.trail import record
from tuoguan.foundation.funds.models import Fund
from tuoguan.runtime.discovery import Contributions
from tuoguan.runtime.policy import Actor, Right, visible
from tuoguan.storage.locks import FACTS, lock

OLD_AND_NEW = "old_and_new"  # in a payload: (what, old value, new value), by key; the admin puts them in words

Handler = Callable[[Actor, Proposal], None]
Basis = Callable[[Actor, Proposal], object]


@dataclass(frozen=True, slots=True)
class Approvable:
    """`apply` runs in the approval's transaction, as the approver; if it refuses, the proposal stays open.

    An approval is of one version. `basis` reads what a proposal applies to, and the approval is refused unless that is
    as it was when the proposal was entered. It is None where the payload names the version, and `apply` checks it.
    """

    kind: str
    title: Text
    apply: Handler
    on_rejection: Handler | None = None
    basis: Basis | None = field(kw_only=True)


APPROVABLES = Contributions(Approvable, key=lambda approvable: approvable.kind, wiring="approvables")


@cache
def approvables() -> Mapping[str, Approvable]:
    return {approvable.kind: approvable for approvable in APPROVABLES}


def digest_of(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()


def changed_since() -> Refusal:
    return refusal(
        "what this applies to has changed since it was entered; reject it, and have it entered again",
        "该事项提交后，其所依据的内容已变更，请驳回后重新提交",
        code="stale",
    )


def require_unchanged(actor: Actor, proposal: Proposal) -> None:
    """Refuse an open proposal whose basis is no longer what it was."""
    if proposal.basis and proposal.basis != _basis_of(actor, proposal):
        raise changed_since()


def _basis_of(actor: Actor, proposal: Proposal) -> str:
    basis = approvables()[proposal.kind].basis
    return digest_of(basis(actor, proposal)) if basis else ""


def propose(
    actor: Actor, kind: str, subject: str, payload: Mapping[str, Any], *, fund: Fund | None = None, reason: str = ""
) -> Proposal:
    """Enter a change for a second person to approve.

    The calling service has checked the actor's right and the change itself.
    """
    proposal = Proposal(
        kind=kind,
        fund=fund,
        subject=subject,
        reason=reason,
        payload=payload,
        proposed_by=actor.name,
        hands=sorted(actor.also - {actor.name}),
    )
    proposal.basis = _basis_of(actor, proposal)
    proposal.save()
    record(actor, f"{kind}.proposed", subject, proposal=proposal.pk, reason=reason)
    return proposal


def awaiting(proposal: Proposal) -> Problem:
    message = Text(
        f"nothing has changed yet: it waits in the approvals queue for a second person ({proposal.subject})",
        "变更尚未生效：已提交复核队列，待第二人复核通过",
    )
    return Problem(message, code="awaiting_approval")


def own_entry(actor: Actor, proposal: Proposal) -> Refusal:
    if actor.name == proposal.proposed_by:
        return refusal("nobody approves their own entry", "不能复核本人经办的事项", code="own_entry")
    who = min(actor.people.intersection(proposal.people))
    return refusal(
        f"nobody approves their own entry, and both the entry and you count as {who}. An account or a token counts as "
        "whoever gave it its secret, until its owner has set their own",
        f"不能复核本人经办的事项：该事项的经办和您均视同 {who}。账户或令牌在持有人自行更换密码前，视同发放人本人",
        code="own_entry",
    )


@transaction.atomic
def decide(actor: Actor, proposal_id: int, *, approve: bool, comment: str = "") -> Decision:
    """Approve or reject. Whoever entered a proposal may withdraw it by rejecting it, but never approve it."""
    proposal = visible(Proposal.objects.filter(pk=proposal_id), actor).first()
    if proposal is None:
        raise refusal("there is no such approval", "没有该复核事项", code="not_found")
    if approve and actor.is_among(proposal.people):
        raise own_entry(actor, proposal)
    actor.require(Right.OPERATE if proposal.proposed_by == actor.name else Right.APPROVE)
    if not approve and not comment.strip():
        raise refusal("a rejection needs its reason", "驳回须填写理由", code="required", field="comment")
    lock(f"proposal:{proposal_id}")
    if Decision.objects.filter(proposal=proposal).exists():
        raise refusal(
            "this has been decided already", "该事项已不在复核队列中：已通过、驳回或撤回", code="already_decided"
        )
    if approve and proposal.basis:
        lock(FACTS)  # no import, close or other approval may come between this check and the change
        require_unchanged(actor, proposal)
    decision = Decision.objects.create(proposal=proposal, approved=approve, comment=comment, decided_by=actor.name)
    approvable = approvables()[proposal.kind]
    if handler := approvable.apply if approve else approvable.on_rejection:
        handler(replace(actor, needs_second=False), proposal)
    outcome = "approved" if approve else "rejected"
    record(actor, f"{proposal.kind}.{outcome}", proposal.subject, proposal=proposal.pk, comment=comment)
    return decision
