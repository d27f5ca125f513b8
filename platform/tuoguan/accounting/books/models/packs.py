"""Where holdings and journal lines are stored. They are read as `Holding` and `JournalLine`."""

from typing import Any

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models

from tuoguan.core.journal import Line
from tuoguan.core.state import Position
from tuoguan.storage.fields import ExactField
from tuoguan.storage.packs import Pack, filled
from tuoguan.storage.records import NO_CHANGE, UNCHECKED


def _texts(longest: int) -> Any:
    return ArrayField(models.CharField(max_length=longest))


def _figures() -> Any:
    return ArrayField(ExactField())


class HoldingPack(Pack):
    """The arrays are in the order of `core.state.Position`."""

    close = models.ForeignKey("books.Close", related_name="+", **UNCHECKED)
    instrument = _texts(64)
    account = _texts(20)
    quantity = _figures()
    cost = _figures()
    value = _figures()
    interest = _figures()
    contract_value = _figures()
    price = _figures()
    price_date = ArrayField(models.DateField())
    fx_rate = _figures()
    method = _texts(60)
    price_source = _texts(60)

    class Meta(Pack.Meta):
        constraints = filled(*Position._fields)

    def __str__(self) -> str:
        return f"holdings of close {self.close_id}"


class JournalPack(Pack):
    """After the entry's own, the arrays are in the order of `core.journal.Line`."""

    close = models.ForeignKey("books.Close", related_name="+", **UNCHECKED)
    entry = ArrayField(models.PositiveIntegerField())
    kind = _texts(40)
    source = _texts(60)
    account = _texts(20)
    amount = _figures()
    detail = _texts(200)
    quantity = _figures()
    currency = _texts(3)

    class Meta(Pack.Meta):
        constraints = filled("entry", "kind", "source", *Line._fields)
        triggers = [
            *NO_CHANGE,
            # Once for each statement, since an entry may run on into the next pack.
            pgtrigger.Trigger(
                name="balanced",
                level=pgtrigger.Statement,
                when=pgtrigger.After,
                operation=pgtrigger.Insert,
                referencing=pgtrigger.Referencing(new="added"),
                func="""
                    IF EXISTS (
                        SELECT FROM (SELECT close_id, unnest(entry) AS entry, unnest(amount) AS amount FROM added) line
                        GROUP BY close_id, entry HAVING sum(amount) <> 0 OR count(amount) <> count(*)
                    ) THEN RAISE EXCEPTION 'a journal entry does not balance'; END IF;
                    RETURN NULL;
                """,
            ),
        ]

    def __str__(self) -> str:
        return f"journal of close {self.close_id}"
