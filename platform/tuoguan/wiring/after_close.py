"""What follows a close, in order and in its transaction."""

from functools import partial

from tuoguan.accounting.books.fingerprints import fingerprint_closes
from tuoguan.operations.webhooks.outbox import announce_closed_days
from tuoguan.oversight.accounts.vault import raise_counts
from tuoguan.oversight.duties.following import (
    raise_periodic_duties,
)
from tuoguan.oversight.holders import register_check
from tuoguan.oversight.notices.corporate import take_passed_defaults
from tuoguan.payments.distributions.progress import advance_plans
from tuoguan.payments.instructions.debits import match_debits
from tuoguan.payments.instructions.rechecks import recheck_after_close
from tuoguan.payments.reconciliation.runs import reconcile_closed
from tuoguan.runtime.after_close import AFTER_CLOSE
from tuoguan.workflows.disclosures.checking import check_submitted

AFTER_CLOSE.define(
    fingerprint_closes,
    partial(reconcile_closed, match_debits),
    recheck_after_close,  # after reconciling, as above
    raise_periodic_duties,  # before the steps that fulfil duties
    raise_counts,
    register_check.check_after_close,
    advance_plans,
    take_passed_defaults,
    check_submitted,
    announce_closed_days,
)
