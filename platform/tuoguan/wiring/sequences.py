"""What follows an import, a close and an event, in order. Each runs in the transaction of what it follows."""

from functools import partial

from tuoguan.accounting.books.distributed_once import refuse_second_distributions
from tuoguan.accounting.books.fingerprints import fingerprint_closes
from tuoguan.accounting.doubts.answers import note_answers
from tuoguan.accounting.reviews.services import keep_decided_navs, review_imported, withdraw_reviews
from tuoguan.foundation.access.ending import AFTER_ENDING_ACCESS
from tuoguan.foundation.audit.rows import fingerprint_rows
from tuoguan.foundation.audit.vouching import sign_as_it_stands
from tuoguan.foundation.intake.after_import import AFTER_IMPORT
from tuoguan.foundation.keys.services import give_first_key
from tuoguan.foundation.market.calendars import seed_bank
from tuoguan.operations.webhooks.outbox import announce_closed_days, enqueue
from tuoguan.operations.webhooks.services import disable_those_of
from tuoguan.oversight.accounts.vault import raise_counts
from tuoguan.oversight.duties.following import (
    raise_duties_of_events,
    raise_periodic_duties,
    redate_duties,
    wind_back_duties,
)
from tuoguan.oversight.duties.ledger import AFTER_RAISING
from tuoguan.oversight.holders import register_check
from tuoguan.oversight.notices.corporate import take_passed_defaults
from tuoguan.oversight.supervision.reopening import wind_back_breaches
from tuoguan.payments.distributions.progress import advance_plans, wind_back_plans
from tuoguan.payments.instructions.debits import match_debits
from tuoguan.payments.instructions.evidence import follow_imported, rebook_reopened
from tuoguan.payments.instructions.rechecks import recheck_after_close, recheck_after_import, recheck_after_reopening
from tuoguan.payments.reconciliation.runs import reconcile_closed, reconcile_imported
from tuoguan.runtime.after_close import AFTER_CLOSE, AFTER_REOPENING
from tuoguan.runtime.events import AFTER_EVENTS
from tuoguan.storage.stamps.memory import stamp_table
from tuoguan.storage.written import AFTER_WRITING
from tuoguan.workflows.disclosures.checking import check_after_reopening, check_submitted
from tuoguan.workflows.restatement.late import mark_late_facts
from tuoguan.workflows.restatement.outdated import settle_reopened
from tuoguan_tenants.onboarding import AFTER_ONBOARDING

AFTER_IMPORT.define(
    refuse_second_distributions,
    keep_decided_navs,
    note_answers,
    mark_late_facts,
    review_imported,
    follow_imported,  # before reconciling: a payment that has come back is no break
    partial(reconcile_imported, match_debits),
    recheck_after_import,  # after reconciling: free cash follows the statement that has just come
    redate_duties,
)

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

AFTER_REOPENING.define(
    settle_reopened,
    withdraw_reviews,
    wind_back_breaches,
    register_check.await_the_close,
    wind_back_plans,
    wind_back_duties,  # after the steps that take back what fulfilled a duty
    check_after_reopening,
    rebook_reopened,
    recheck_after_reopening,
)

AFTER_EVENTS.define(raise_duties_of_events, enqueue)
AFTER_ENDING_ACCESS.define(disable_those_of)
AFTER_RAISING.define(register_check.check_for_duties)
AFTER_WRITING.define(fingerprint_rows, stamp_table)
AFTER_ONBOARDING.define(give_first_key, seed_bank, sign_as_it_stands)
