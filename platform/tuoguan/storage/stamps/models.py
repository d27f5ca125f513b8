from django.db import models

from tuoguan.storage.records import BankRecord


class Stamp(BankRecord):
    """Left by a write to a table, in its transaction. Whoever sees the same stamps of a table sees the same rows."""

    admin_page = False

    id = models.UUIDField(primary_key=True)
    table = models.TextField()

    def __str__(self) -> str:
        return f"{self.table} {self.id}"
