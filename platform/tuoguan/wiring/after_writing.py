"""What follows the writing of rows, and the onboarding of a bank, in order and in its transaction."""

from tuoguan.foundation.audit.rows import fingerprint_rows
from tuoguan.foundation.audit.vouching import sign_as_it_stands
from tuoguan.foundation.keys.services import give_first_key
from tuoguan.foundation.market.calendars import seed_bank
from tuoguan.storage.stamps.memory import stamp_table
from tuoguan.storage.written import AFTER_WRITING
from tuoguan_tenants.onboarding import AFTER_ONBOARDING

AFTER_WRITING.define(fingerprint_rows, stamp_table)
AFTER_ONBOARDING.define(give_first_key, seed_bank, sign_as_it_stands)
