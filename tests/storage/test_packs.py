from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal

import pytest
from django.db import DatabaseError, connection, transaction

from tests.support.books import close, take_on
from tuoguan.accounting.books.models import Close, Holding, HoldingPack, JournalLine, JournalPack
from tuoguan.accounting.books.positions import load_packs
from tuoguan.accounting.books.storing import pack_journal
from tuoguan.core.journal import Entry, Line
from tuoguan.core.problems import Refusal
from tuoguan.core.state import Position, columns_of
from tuoguan.foundation.audit.models import Fingerprint
from tuoguan.foundation.audit.rows import row_faults
from tuoguan.storage import packs

AWKWARD = ['a "b"', "back\\slash\\", "{1,2}", "NULL", "None", "", " 前后 ", "tab\tline\nend", "\\N"]


def store_journals(entries):
    packs.store_packs(JournalLine, {pk: pack_journal(own) for pk, own in entries.items()})


def entry(*details):
    lines = [Line("1002.01", Decimal("1.50"), detail) for detail in details]
    return Entry("test", (*lines, Line("6302", -Decimal("1.50") * len(lines))))


@pytest.fixture
def small_packs(bank, monkeypatch):
    """The ids of 23 lines of three closes, in packs of up to four."""
    monkeypatch.setattr(packs, "MOST_ROWS", 4)
    store_journals({1: [entry(*"abcdefghi")], 2: [entry("j")], 3: [entry(*"klmn"), entry(*"opqrs")]})
    assert list(JournalPack.objects.order_by("pk").values_list("size", flat=True)) == [4, 4, 2, 2, 4, 4, 3]
    return sorted(JournalLine.objects.values_list("pk", flat=True))


def test_any_text_comes_back_as_it_was_written(bank):
    store_journals({1: [entry(*AWKWARD)]})
    assert list(JournalLine.objects.order_by("pk").values_list("detail", flat=True)) == [*AWKWARD, ""]


def test_figures_keep_their_places_and_what_is_unknown_stays_so(bank):
    held = [
        Position("A", "1102", Decimal("1E+2"), price=Decimal("10.500"), price_date=date(2025, 3, 3)),
        Position("B", "1103", Decimal("0.00000001"), Decimal("-12345678901234567890.12")),
    ]
    packs.store_packs(
        Holding, {1: packs.pack_rows(Holding, list(zip(*held, strict=True))), 2: packs.pack_rows(Holding, [])}
    )

    stored = list(Holding.objects.order_by("pk").values_list(*Position._fields))
    assert stored == held
    assert (str(stored[0][7]), stored[1][7:9]) == ("10.500", (None, None))
    assert HoldingPack.objects.count() == 1
    loaded = {pk: dict(each for pack in own for each in pack.positions()) for pk, own in load_packs([1, 2]).items()}
    assert loaded == {1: {each.instrument: each for each in held}, 2: {}}
    assert str(loaded[1]["A"].price) == "10.500"


@pytest.mark.parametrize(
    ("odd", "is_read_back"),
    [
        ({}, False),
        ({"price": None, "price_date": None, "price_source": ""}, False),
        ({"instrument": "NULL", "method": "None", "cost": Decimal("-12.50")}, False),
        ({"cost": Decimal("1234567890123456789012345678901234567890.12")}, False),
        *(({"quantity": Decimal(text)}, True) for text in ("1E+2", "0E-8", "-0.00", "0.00000001")),
        *(({"price_source": text}, True) for text in ("a b", "a,b", "(a)", 'a"', "a\\", "a\nb", "中债", "a\n")),
    ],
)
def test_holdings_are_signed_as_the_database_prints_them(bank, monkeypatch, odd, is_read_back):
    monkeypatch.setattr(packs, "MOST_ROWS", 2)
    plain = Position("600000.SH", "1102", Decimal(100), price=Decimal("10.500"), price_date=date(2025, 3, 3))
    held = {1: [plain], 2: [plain._replace(**odd), plain, plain._replace(**odd)], 3: [plain] * 2}
    packed = {pk: packs.pack_rows(Holding, columns_of(own)) for pk, own in held.items()}
    packs.store_packs(Holding, packed)

    assert [pack.rows is None for pack in packed[2]] == [is_read_back] * 2
    assert Fingerprint.objects.filter(table="books_holding").count() == (3 if is_read_back else 1)
    assert list(row_faults()) == []


def test_a_day_with_more_rows_than_it_has_ids_is_refused(monkeypatch):
    monkeypatch.setattr(packs, "IDS_OF_A_PARENT", 10)
    assert [pack.size for pack in pack_journal([entry(*"abcdefgh")])] == [9]
    with pytest.raises(Refusal, match="10 rows of one fund's day are too many"):
        pack_journal([entry(*"abcdefghi")])


def test_no_statistics_are_gathered_of_the_arrays(small_packs):
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE books_journalpack")
        cursor.execute("SELECT attname FROM pg_stats WHERE schemaname = current_schema AND tablename ~ 'journalpack'")
        assert sorted(name for (name,) in cursor.fetchall()) == ["close_id", "id", "size"]


def test_text_that_is_too_long_is_refused(bank):
    with pytest.raises(DatabaseError, match="too long"):
        store_journals({1: [entry("x" * 201)]})


def test_each_row_is_found_by_its_id_whichever_pack_it_is_in(small_packs):
    ids, lines = small_packs, JournalLine.objects.values_list("pk", flat=True)
    assert [divmod(pk, packs.IDS_OF_A_PARENT) for pk in ids[8:13]] == [(1, 9), (1, 10), (2, 1), (2, 2), (3, 1)]
    for pk in (ids[0] - 1, *ids, ids[9] + 1, ids[-1] + 1):
        assert list(lines.filter(pk=pk)) == [each for each in ids if each == pk]
        assert list(lines.filter(pk__gt=pk).order_by("pk")) == [each for each in ids if each > pk]
        assert list(lines.filter(pk__lte=pk).order_by("-pk")) == [each for each in reversed(ids) if each <= pk]
    assert sorted(lines.filter(pk__in=[*ids[::5], 0])) == ids[::5]
    assert sorted(lines.exclude(pk__gte=ids[5])) == sorted(lines.filter(pk__lt=ids[5])) == ids[:5]
    assert not lines.filter(pk=2**70).exists()


def test_a_first_page_and_a_row_by_its_id_unpack_no_other_packs(bank):
    store_journals({pk: [entry(*"abcdefghi")] for pk in range(1, 301)})
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off")  # as it would be planned for a bank's years of days
    last = JournalLine.objects.order_by("-pk")

    for rows, unpacked in (
        (last[:5], ("loops=1)", "loops=2)", "loops=4)")),
        (last.filter(pk=last[0].pk), ("loops=1)",)),
    ):
        [step] = [line for line in rows.explain(analyze=True).splitlines() if "Function Scan on packed" in line]
        assert step.endswith(unpacked)


def test_an_entry_that_runs_on_into_the_next_pack_must_still_balance(small_packs):
    with pytest.raises(DatabaseError, match="does not balance"):
        store_journals({4: [Entry("test", entry(*"abcdef").lines[1:])]})


def test_the_views_cannot_be_written_to(bank):
    take_on()
    close("2025-03-03")
    for rows in (Holding.objects.all(), Close.objects.get().lines.all()):
        with pytest.raises(DatabaseError, match="cannot update view"), transaction.atomic():
            rows.update(account="1")


def test_writers_side_by_side_get_ids_of_their_own_and_do_not_wait_for_each_other(committing):
    alpha = connection.tenant

    def write(close_id):
        connection.set_tenant(alpha)
        try:
            store_journals({close_id: [entry(*"abc" * 100)]})
        finally:
            connection.close()

    with transaction.atomic(), ThreadPoolExecutor(4) as pool:
        store_journals({1: [entry("a")]})
        for done in [pool.submit(write, close_id) for close_id in range(2, 10)]:
            done.result(timeout=30)

    ids = list(JournalLine.objects.values_list("pk", flat=True))
    assert len(ids) == len(set(ids)) == 2 + 8 * 301
