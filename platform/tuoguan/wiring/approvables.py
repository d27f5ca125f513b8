"""The changes that need a second person."""

from tuoguan.accounting.pricing import approvable as pricing_approvable
from tuoguan.accounting.reviews import outcomes
from tuoguan.foundation.approvals.services import APPROVABLES
from tuoguan.foundation.documents import approvable as documents_approvable
from tuoguan.foundation.intake import profiles, replay
from tuoguan.foundation.signin import provider
from tuoguan.oversight.accounts import approvable as accounts_approvable
from tuoguan.oversight.agreements import approvable as agreements_approvable
from tuoguan.oversight.duties import approvable as duties_approvable
from tuoguan.oversight.lifecycle import approvable as lifecycle_approvable
from tuoguan.oversight.notices import approvable as notices_approvable
from tuoguan.oversight.supervision import approvable as supervision_approvable
from tuoguan.payments.distributions import approvable as distributions_approvable
from tuoguan.payments.instructions import approvable as instructions_approvable
from tuoguan.payments.reconciliation import approvable as reconciliation_approvable
from tuoguan.workflows.closing import approvable as closing_approvable
from tuoguan.workflows.disclosures import approvable as disclosures_approvable
from tuoguan.workflows.restatement import approvable as restatement_approvable
from tuoguan.workflows.vouchers import approvable as vouchers_approvable

APPROVABLES.add(
    *replay.KINDS,
    *outcomes.KINDS,
    *documents_approvable.KINDS,
    *profiles.KINDS,
    *provider.KINDS,
    *pricing_approvable.KINDS,
    *accounts_approvable.KINDS,
    *agreements_approvable.KINDS,
    *duties_approvable.KINDS,
    *lifecycle_approvable.KINDS,
    *notices_approvable.KINDS,
    *supervision_approvable.KINDS,
    *distributions_approvable.KINDS,
    *instructions_approvable.KINDS,
    *reconciliation_approvable.KINDS,
    *disclosures_approvable.KINDS,
    *closing_approvable.KINDS,
    *restatement_approvable.KINDS,
    *vouchers_approvable.KINDS,
)
