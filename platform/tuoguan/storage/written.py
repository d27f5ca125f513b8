"""What follows the writing of rows that are fingerprinted. The steps are in `wiring/after_writing.py`."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from django.db import models

from tuoguan.runtime.discovery import Steps


@dataclass(frozen=True, slots=True)
class Written:
    """The rows whose `fingerprinted_by` column has one of `keys`; without them, those where it is above `after`."""

    model: type[models.Model]
    keys: Collection[int] | None = None
    after: int = 0
    # By key, where the writer has it: the rows as PostgreSQL prints them, a line each. It saves reading them back.
    printed: Mapping[int, str] = field(default_factory=dict)


AFTER_WRITING: Steps[Written] = Steps("writing rows", wiring="after_writing")


def key_column(model: type[models.Model]) -> str | None:
    return getattr(model, "fingerprinted_by", None)


def note_saved(model: type[models.Model], rows: Collection[models.Model]) -> None:
    if rows and (column := key_column(model)):
        AFTER_WRITING.run(Written(model, {getattr(row, column) for row in rows}))
