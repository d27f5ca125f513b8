"""Holdings and journal lines move into packs, and their tables become views of those."""

import django.contrib.postgres.fields
import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models

import tuoguan.storage.fields
from tuoguan.storage.packs import view_statement

PACKED = {
    ("books_holding", "books_holdingpack"): "instrument account quantity cost value interest contract_value price "
    "price_date fx_rate method price_source",
    ("books_journalline", "books_journalpack"): "entry kind source account amount detail quantity currency",
}
# Every row keeps its id, so the fingerprints that were signed over the rows still hold.
PACK = """
    INSERT INTO {packs} (id, size, close_id, {columns})
    SELECT max(id), count(*), close_id, {arrays}
    FROM (SELECT *, row_number() OVER (PARTITION BY close_id ORDER BY id) AS place FROM {rows}) numbered
    GROUP BY close_id, id - place, (place - 1) / 2000 ORDER BY 1
"""
GO_ON = "SELECT setval(pg_get_serial_sequence('{packs}', 'id'), coalesce(max(id), 0) + 1, false) FROM {packs}"
THEIR_FUNCTIONS = "pgtrigger_no_change_2efab, pgtrigger_no_change_bb0b5, pgtrigger_balanced_dd27f"


def pack_earlier_rows(apps, editor):
    with editor.connection.cursor() as cursor:
        for (rows, packs), names in PACKED.items():
            columns = names.split()
            arrays = ", ".join(f"array_agg({column} ORDER BY id)" for column in columns)
            cursor.execute(PACK.format(rows=rows, packs=packs, columns=", ".join(columns), arrays=arrays))
            cursor.execute(GO_ON.format(packs=packs))
            cursor.execute(f"DROP TABLE {rows}")
            cursor.execute(view_statement(rows, packs, "close_id", columns))
        cursor.execute(f"DROP FUNCTION IF EXISTS {THEIR_FUNCTIONS}")


class Migration(migrations.Migration):
    dependencies = [
        ("books", "0007_policies_and_prepayments"),
    ]

    operations = [
        migrations.CreateModel(
            name="JournalPack",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("size", models.PositiveIntegerField()),
                (
                    "entry",
                    django.contrib.postgres.fields.ArrayField(base_field=models.PositiveIntegerField(), size=None),
                ),
                (
                    "kind",
                    django.contrib.postgres.fields.ArrayField(base_field=models.CharField(max_length=40), size=None),
                ),
                (
                    "source",
                    django.contrib.postgres.fields.ArrayField(base_field=models.CharField(max_length=60), size=None),
                ),
                (
                    "account",
                    django.contrib.postgres.fields.ArrayField(base_field=models.CharField(max_length=20), size=None),
                ),
                (
                    "amount",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=tuoguan.storage.fields.ExactField(), size=None
                    ),
                ),
                (
                    "detail",
                    django.contrib.postgres.fields.ArrayField(base_field=models.CharField(max_length=200), size=None),
                ),
                (
                    "quantity",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=tuoguan.storage.fields.ExactField(), size=None
                    ),
                ),
                (
                    "currency",
                    django.contrib.postgres.fields.ArrayField(base_field=models.CharField(max_length=3), size=None),
                ),
                (
                    "close",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="books.close",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="HoldingPack",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("size", models.PositiveIntegerField()),
                (
                    "instrument",
                    django.contrib.postgres.fields.ArrayField(base_field=models.CharField(max_length=64), size=None),
                ),
                (
                    "account",
                    django.contrib.postgres.fields.ArrayField(base_field=models.CharField(max_length=20), size=None),
                ),
                (
                    "quantity",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=tuoguan.storage.fields.ExactField(), size=None
                    ),
                ),
                (
                    "cost",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=tuoguan.storage.fields.ExactField(), size=None
                    ),
                ),
                (
                    "value",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=tuoguan.storage.fields.ExactField(), size=None
                    ),
                ),
                (
                    "interest",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=tuoguan.storage.fields.ExactField(), size=None
                    ),
                ),
                (
                    "contract_value",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=tuoguan.storage.fields.ExactField(), size=None
                    ),
                ),
                (
                    "price",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=tuoguan.storage.fields.ExactField(), size=None
                    ),
                ),
                ("price_date", django.contrib.postgres.fields.ArrayField(base_field=models.DateField(), size=None)),
                (
                    "fx_rate",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=tuoguan.storage.fields.ExactField(), size=None
                    ),
                ),
                (
                    "method",
                    django.contrib.postgres.fields.ArrayField(base_field=models.CharField(max_length=60), size=None),
                ),
                (
                    "price_source",
                    django.contrib.postgres.fields.ArrayField(base_field=models.CharField(max_length=60), size=None),
                ),
                (
                    "close",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="books.close",
                    ),
                ),
            ],
            options={
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("account__len", models.F("size")),
                            ("contract_value__len", models.F("size")),
                            ("cost__len", models.F("size")),
                            ("fx_rate__len", models.F("size")),
                            ("instrument__len", models.F("size")),
                            ("interest__len", models.F("size")),
                            ("method__len", models.F("size")),
                            ("price__len", models.F("size")),
                            ("price_date__len", models.F("size")),
                            ("price_source__len", models.F("size")),
                            ("quantity__len", models.F("size")),
                            ("value__len", models.F("size")),
                        ),
                        name="books_holdingpack_filled",
                    )
                ],
            },
        ),
        # Before the triggers, so that a ledger that has been tampered with still opens, and `verify` can say so.
        migrations.RunPython(pack_earlier_rows),
        migrations.SeparateDatabaseAndState(
            state_operations=[
                pgtrigger.migrations.RemoveTrigger(model_name="holding", name="no_change"),
                pgtrigger.migrations.RemoveTrigger(model_name="journalline", name="no_change"),
                pgtrigger.migrations.RemoveTrigger(model_name="journalline", name="balanced"),
            ]
        ),
        migrations.AlterModelOptions(
            name="holding",
            options={"managed": False, "verbose_name": "holding", "verbose_name_plural": "holdings"},
        ),
        migrations.AlterModelOptions(
            name="journalline",
            options={"managed": False, "verbose_name": "journal line", "verbose_name_plural": "journal"},
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="holdingpack",
            trigger=pgtrigger.compiler.Trigger(
                name="no_change",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is not allowed on %', TG_OP, TG_TABLE_NAME;",
                    hash="938f7db51dca93e484cad33801498a958b9be72a",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_no_change_65464",
                    table="books_holdingpack",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="journalpack",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("account__len", models.F("size")),
                    ("amount__len", models.F("size")),
                    ("currency__len", models.F("size")),
                    ("detail__len", models.F("size")),
                    ("entry__len", models.F("size")),
                    ("kind__len", models.F("size")),
                    ("quantity__len", models.F("size")),
                    ("source__len", models.F("size")),
                ),
                name="books_journalpack_filled",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="journalpack",
            trigger=pgtrigger.compiler.Trigger(
                name="no_change",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is not allowed on %', TG_OP, TG_TABLE_NAME;",
                    hash="612d1db720df8cc943a3d85d644bdaef1e9795dc",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_no_change_0aa4a",
                    table="books_journalpack",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="journalpack",
            trigger=pgtrigger.compiler.Trigger(
                name="balanced",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n                    IF EXISTS (\n                        SELECT FROM (SELECT close_id, unnest(entry) AS entry, unnest(amount) AS amount FROM added) line\n                        GROUP BY close_id, entry HAVING sum(amount) <> 0 OR count(amount) <> count(*)\n                    ) THEN RAISE EXCEPTION 'a journal entry does not balance'; END IF;\n                    RETURN NULL;\n                ",
                    hash="ac5b3b3ec2e0a366e12582e258ce77b6171a4610",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_balanced_4225e",
                    referencing="REFERENCING NEW TABLE AS added ",
                    table="books_journalpack",
                    when="AFTER",
                ),
            ),
        ),
    ]
