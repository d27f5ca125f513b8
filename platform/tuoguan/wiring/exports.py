"""What can be exported: the `EXPORTS` in these apps' `exports.py`, and every table that can be imported."""

from collections.abc import Iterable
from functools import partial

from django.utils.module_loading import import_string

from tuoguan.foundation.exporting.registry import EXPORTS, Export

_APPS = (
    "accounting.books",
    "accounting.vouchers",
    "accounting.doubts",
    "accounting.reviews",
    "accounting.statements",
    "oversight.duties",
    "oversight.supervision",
    "payments.instructions",
    "payments.reconciliation",
    "payments.settlement",
    "workflows.handover",
    "workflows.restatement",
    "workflows.attention",
    "oversight.extensions",
)


def _of_app(app: str) -> Iterable[Export]:
    return import_string(f"tuoguan.{app}.exports.EXPORTS")


def _of_tables() -> Iterable[Export]:
    from tuoguan.foundation.intake.exports import table_exports

    return table_exports(taken={export.name for app in _APPS for export in _of_app(app)})


EXPORTS.add_when_read(*(partial(_of_app, app) for app in _APPS), _of_tables)
