"""PostgreSQL gathers no statistics of the packs' arrays."""

from django.db import migrations

ARRAYS = {
    "books_holdingpack": "instrument account quantity cost value interest contract_value price price_date fx_rate "
    "method price_source",
    "books_journalpack": "entry kind source account amount detail quantity currency",
}


class Migration(migrations.Migration):
    dependencies = [("books", "0008_packed_rows")]

    operations = [
        migrations.RunSQL(
            f"ALTER TABLE {table} " + ", ".join(f'ALTER "{name}" SET STATISTICS 0' for name in names.split()),
            migrations.RunSQL.noop,
        )
        for table, names in ARRAYS.items()
    ]
