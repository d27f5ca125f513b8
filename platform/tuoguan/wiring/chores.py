"""What workers do in each bank, and every how many seconds."""

from django.conf import settings

from tuoguan.foundation.audit.chain import log_head
from tuoguan.foundation.audit.syslog import send_to_syslog
from tuoguan.foundation.documents.search import index_pending
from tuoguan.operations.inbox.services import watch_inbox
from tuoguan.operations.webhooks.sending import send_due
from tuoguan.oversight.duties.following import age_duties
from tuoguan.oversight.notices.corporate import take_defaults
from tuoguan.payments.instructions.dispatch import offer_undelivered
from tuoguan.runtime.periodic import CHORES, Periodic

CHORES.add(
    Periodic("webhooks", 5, send_due),
    Periodic("inbox", 5, watch_inbox),
    Periodic("offer_payments", 60, offer_undelivered),
    Periodic("index_documents", 60, lambda: index_pending(500)),
    Periodic("audit_head", 600, log_head),
    Periodic("corporate_action_defaults", 600, take_defaults),
    Periodic("age_duties", 3600, age_duties),
)
if settings.SYSLOG:
    CHORES.add(Periodic("syslog", 5, send_to_syslog))
