"""What follows an import. The steps and their order are in `wiring/after_import.py`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tuoguan.foundation.intake.context import ImportContext
from tuoguan.foundation.intake.importable import Change, Stored
from tuoguan.runtime.discovery import Steps


@dataclass(frozen=True, slots=True)
class Imported:
    stored: Mapping[str, Stored]  # by table
    context: ImportContext

    def changes(self, table: str) -> Sequence[Change]:
        return self.stored[table].changes if table in self.stored else ()


AFTER_IMPORT: Steps[Imported] = Steps("an import", wiring="after_import")
