"""Put a fingerprint of each closed day in the trail, so that the chain also covers the published figures."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from tuoguan.accounting.books.models import ClassNav, Close
from tuoguan.core.problems import Problem
from tuoguan.foundation.audit.chain import fault
from tuoguan.foundation.audit.models import AuditRecord
from tuoguan.foundation.audit.trail import record
from tuoguan.runtime.after_close import Closed

ACTION = "figures.fingerprinted"
_OF_CLOSE = ("pk", "fund__code", "date", "version", "total_assets", "liabilities", "ledger")
_OF_NAV = ("close", "share_class", "net_assets", "units", "unit_nav")


def _fingerprints(closes: QuerySet[Close]) -> dict[str, str]:
    """By key: the fund, the day and a hash of the totals, the trial balance and each class's NAV."""
    navs: dict[int, list[Any]] = defaultdict(list)
    for nav in ClassNav.objects.filter(close__in=closes).order_by("pk").values_list(*_OF_NAV):
        navs[nav[0]].append(nav)
    found = {}
    for close in closes.values_list(*_OF_CLOSE):
        content = json.dumps([close, navs[close[0]]], sort_keys=True, default=str)
        found[str(close[0])] = f"{close[1]} {close[2]} {hashlib.sha256(content.encode()).hexdigest()[:32]}"
    return found


def fingerprint_closes(closed: Closed) -> None:
    days = {day for listed in closed.days.values() for day in listed}
    found = _fingerprints(Close.objects.filter(fund__any=closed.days, date__in=days))
    record(closed.actor, ACTION, f"{min(days)} – {max(days)}", **found)


def fingerprint_faults() -> Iterator[Problem]:
    for detail in AuditRecord.objects.filter(action=ACTION).order_by("pk").values_list("detail", flat=True).iterator():
        recorded = {key: value for key, value in detail.items() if key.isdecimal()}
        found = _fingerprints(Close.objects.filter(pk__in=list(recorded)))
        for key, value in recorded.items():
            day = value.rpartition(" ")[0]
            if key not in found:
                yield fault(f"the closed day {day} is missing", f"日结记录 {day} 缺失")
            elif found[key] != value:
                yield fault(f"the figures of {day} have been edited", f"{day} 的日结数据被改动")
