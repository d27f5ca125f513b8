"""What keeps a NAV from being confirmed."""

from tuoguan.accounting.doubts.services import accept_holding_doubts, holding_doubts
from tuoguan.accounting.reviews.incomes import differing_incomes
from tuoguan.accounting.reviews.outcomes import HOLDS, Hold
from tuoguan.payments.reconciliation.confirmation_holds import open_breaks
from tuoguan.workflows.restatement.outdated import holding_late_facts

HOLDS.add(
    Hold("open doubts", holding_doubts, accept_holding_doubts),
    Hold("late facts", holding_late_facts),
    Hold("open breaks", open_breaks),
    Hold("differing incomes", differing_incomes),
)
