"""Store changes and queue messages in the transaction that caused them: none is lost, and none tells of a rollback."""

import json
from collections.abc import Sequence

from django.db.models import QuerySet
from django.utils import timezone

from tuoguan.foundation.funds.models import Fund
from tuoguan.operations.webhooks.models import EVENTS, Change, ChangeType, Delivery, Endpoint
from tuoguan.runtime.after_close import Closed
from tuoguan.runtime.events import Event, announce
from tuoguan.storage.isolation import current_bank
from tuoguan.storage.prepared import prepared


def announce_closed_days(closed: Closed) -> None:
    announce(
        Event(ChangeType.DAY_CLOSED, fund_id, {"from": days[0].isoformat(), "through": days[-1].isoformat()})
        for fund_id, days in closed.days.items()
    )


def enqueue(events: Sequence[Event]) -> None:
    events = [event for event in events if event.name in EVENTS]
    if not events:
        return
    funds, now = {fund.pk: fund for fund in _funds(list({event.fund_id for event in events}))}, timezone.localtime()
    changes = Change.objects.bulk_create(
        Change(event=event.name, fund=fund, manager_id=fund.manager_id, detail=dict(event.detail), recorded_at=now)
        for event in events
        for fund in [funds[event.fund_id]]
    )
    endpoints = _active_endpoints()
    Delivery.objects.bulk_create(
        Delivery(endpoint=to, change=change, event=change.event, body=body_of(change), next_attempt_at=now)
        for change in changes
        for to in endpoints
        if change.event in to.events and to.manager_id in (None, change.manager_id)
    )


@prepared
def _funds(fund_ids: list[int]) -> QuerySet[Fund]:
    return Fund.objects.filter(pk__any=fund_ids).order_by()


@prepared
def _active_endpoints() -> QuerySet[Endpoint]:
    return Endpoint.objects.filter(active=True)


def body_of(change: Change) -> str:
    data = {**change.detail, "bank": current_bank().code, "fund": change.fund.code}
    message = {"type": change.event, "timestamp": change.recorded_at.isoformat(timespec="seconds"), "data": data}
    return json.dumps(message, ensure_ascii=False)


def numbered_body(delivery: Delivery) -> str:
    """Its body, with the number that the change has in the receiver's feed. An earlier release's has none."""
    if (change := delivery.change) is None:
        return delivery.body
    number = change.sequence if delivery.endpoint.manager_id is None else change.manager_sequence
    return json.dumps({**json.loads(delivery.body), "sequence": number}, ensure_ascii=False)
