from datetime import date
from decimal import Decimal

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import DatabaseError, connection, transaction

from tests.support.books import close, exported, take_on
from tuoguan.accounting.books.models import Close, JournalLine
from tuoguan.accounting.books.storing import pack_journal
from tuoguan.core.journal import Entry, Line
from tuoguan.storage.packs import store_packs
from tuoguan.storage.records import AppendOnly


def test_every_model_change_has_its_migration(db):
    call_command("makemigrations", check=True, dry_run=True, verbosity=0)


@pytest.mark.parametrize("statement", ["UPDATE {0} SET {1} = {1}", "DELETE FROM {}", "TRUNCATE {} CASCADE"])
def test_the_database_refuses_to_change_an_append_only_table(bank, statement):
    for model in (model for model in apps.get_models() if issubclass(model, AppendOnly)):
        with pytest.raises(DatabaseError, match="not allowed"), transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(statement.format(model._meta.db_table, model._meta.pk.column))


def test_the_database_refuses_an_unbalanced_entry(bank):
    take_on()
    close("2025-03-03")
    day = Close.objects.get(date=date(2025, 3, 3))
    with pytest.raises(DatabaseError, match="does not balance"):
        store_packs(JournalLine, {day.pk: pack_journal([Entry("test", (Line("1002.01", Decimal(1)),))])})


def test_another_process_sees_what_was_committed(committing):
    take_on()
    committing.tuoguan("close", "--tenant", "alpha", "--through", "2025-03-04")
    assert [row["net_assets"] for row in exported("nav")] == ["10000000.00", "10000000.00"]
