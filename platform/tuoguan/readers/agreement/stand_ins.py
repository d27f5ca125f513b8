"""What a draft holds in place of a value that the text did not give."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from tuoguan.core.sections.fees import UNKNOWN

# These end in a digest of the fund, so that two funds with no manager are never taken for one manager's.
PREFIXES = {"code": "DRAFT-", "name": "未载明-", "manager": "未载明-"}
STAND_INS = {
    # Before China's first open-ended fund, so it is no fund's real date, and it grants no build-up period.
    "effective": date(2000, 1, 1),
    # Not left to the fund type, whose default is another fund's rate.
    "fees.management": UNKNOWN,
    "fees.custody": UNKNOWN,
}


def placeholders_in(terms: Mapping[str, Any]) -> list[str]:
    """The dotted keys that still hold what stood in for a value that the text did not give."""
    held = [key for key, prefix in PREFIXES.items() if str(terms.get(key)).startswith(prefix)]
    return held + [key for key, stand_in in STAND_INS.items() if str(terms.get(key)) == str(stand_in)]
