"""What follows a reopening, in order and in its transaction."""

from tuoguan.accounting.reviews.services import withdraw_reviews
from tuoguan.oversight.duties.following import (
    wind_back_duties,
)
from tuoguan.oversight.holders import register_check
from tuoguan.oversight.supervision.reopening import wind_back_breaches
from tuoguan.payments.distributions.progress import wind_back_plans
from tuoguan.payments.instructions.evidence import rebook_reopened
from tuoguan.payments.instructions.rechecks import recheck_after_reopening
from tuoguan.runtime.after_close import AFTER_REOPENING
from tuoguan.workflows.disclosures.checking import check_after_reopening
from tuoguan.workflows.restatement.outdated import settle_reopened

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
