"""The other files that can be imported. A file is offered to them in order: the whole files, then the formats."""

from tuoguan.accounting.reviews import imports as reviews_imports
from tuoguan.foundation.intake.importable import FORMATS, WHOLE_FILES
from tuoguan.oversight.holders import imports as holders_imports
from tuoguan.oversight.supervision import fact_sheet
from tuoguan.payments.instructions import imports as instructions_imports
from tuoguan.payments.reconciliation import imports as reconciliation_imports
from tuoguan.workflows.handover import imports as handover_imports

WHOLE_FILES.add(*holders_imports.WHOLE_FILES, *handover_imports.WHOLE_FILES)
FORMATS.add(
    *handover_imports.FORMATS,
    *reconciliation_imports.FORMATS,
    *instructions_imports.FORMATS,
    *reviews_imports.FORMATS,
    *fact_sheet.FORMATS,
)
