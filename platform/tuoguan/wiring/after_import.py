"""What follows an import, in order and in its transaction."""

from functools import partial

from tuoguan.accounting.books.distributed_once import refuse_second_distributions
from tuoguan.accounting.doubts.answers import note_answers
from tuoguan.accounting.reviews.services import keep_decided_navs, review_imported
from tuoguan.foundation.intake.after_import import AFTER_IMPORT
from tuoguan.oversight.duties.following import (
    redate_duties,
)
from tuoguan.payments.instructions.debits import match_debits
from tuoguan.payments.instructions.evidence import follow_imported
from tuoguan.payments.instructions.rechecks import recheck_after_import
from tuoguan.payments.reconciliation.runs import reconcile_imported
from tuoguan.workflows.restatement.late import mark_late_facts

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
