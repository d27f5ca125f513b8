"""The tables that can be imported."""

from tuoguan.accounting.books import imports as books_imports
from tuoguan.accounting.pricing import imports as pricing_imports
from tuoguan.accounting.pricing.plugin_tables import plugin_importables
from tuoguan.accounting.reviews import imports as reviews_imports
from tuoguan.foundation.intake import issuer_table, market_tables
from tuoguan.foundation.intake.importable import TABLES
from tuoguan.oversight.accounts import imports as accounts_imports
from tuoguan.oversight.supervision import imports as supervision_imports
from tuoguan.payments.instructions import imports as instructions_imports
from tuoguan.payments.reconciliation import imports as reconciliation_imports
from tuoguan.workflows.readiness import imports as readiness_imports

TABLES.add(
    *market_tables.TABLES,
    *issuer_table.TABLES,
    *books_imports.TABLES,
    *pricing_imports.TABLES,
    *reviews_imports.TABLES,
    *accounts_imports.TABLES,
    *supervision_imports.TABLES,
    *instructions_imports.TABLES,
    *reconciliation_imports.TABLES,
    *readiness_imports.TABLES,
)
TABLES.add(*plugin_importables(taken={"terms", *(each.table.name for each in TABLES)}))
