"""What follows an event, a new duty and the end of access, in order and in its transaction."""

from tuoguan.foundation.access.ending import AFTER_ENDING_ACCESS
from tuoguan.operations.webhooks.outbox import enqueue
from tuoguan.operations.webhooks.services import disable_those_of
from tuoguan.oversight.duties.following import (
    raise_duties_of_events,
)
from tuoguan.oversight.duties.ledger import AFTER_RAISING
from tuoguan.oversight.holders import register_check
from tuoguan.runtime.events import AFTER_EVENTS

AFTER_EVENTS.define(raise_duties_of_events, enqueue)
AFTER_RAISING.define(register_check.check_for_duties)
AFTER_ENDING_ACCESS.define(disable_those_of)
