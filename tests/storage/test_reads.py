"""Queries that are compiled once, and results that are remembered."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from django.db import connection, transaction
from django_tenants.utils import tenant_context

from tests.support.books import OPERATOR, close, load, take_on
from tuoguan.accounting.books.models import Trade
from tuoguan.accounting.books.states import close_of, shared_state_of
from tuoguan.foundation.funds.models import Fund, FundTerms
from tuoguan.foundation.market.loading import load_instruments
from tuoguan.foundation.market.models import Instrument, Price
from tuoguan.storage.prepared import prepared
from tuoguan.storage.presence import with_rows_of
from tuoguan.storage.stamps.memory import remembered, stamp_table, stamps_read_once
from tuoguan.storage.stamps.models import Stamp
from tuoguan.storage.written import Written
from tuoguan.workflows.closing.reopening import reopen


def add(code, name=""):
    load(instruments=f"instrument,kind,name\n{code},stock,{name}")


def elsewhere(work):
    """On another connection, which sees only what is committed."""
    bank = connection.tenant

    def inside():
        connection.set_tenant(bank)
        try:
            with transaction.atomic():
                return work()
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool:
        return pool.submit(inside).result(timeout=30)


def test_a_prepared_query_is_built_once_and_gives_each_call_and_bank_its_own_rows(bank, other_bank):
    built = []

    @prepared
    def terms_in_force(codes, day):
        built.append(1)
        return FundTerms.objects.filter(fund__code__any=codes, applies_from__lte=day).select_related("fund")

    assert terms_in_force(["000001"], date.max) == []
    take_on()
    [found] = terms_in_force(["000001", "' OR true --"], date.max)
    assert (found.fund, found.document["code"]) == (Fund.objects.get(), "000001")
    assert terms_in_force(["000002"], date.max) == terms_in_force([], date.max) == []
    with tenant_context(other_bank):
        assert terms_in_force(["000001"], date.max) == []
    assert built == [1]


def test_what_is_remembered_is_read_again_after_a_write_and_only_then(bank):
    add("600001.SH", "甲")
    first = load_instruments()
    load(prices="date,instrument,price\n2025-03-03,600001.SH,10")
    assert load_instruments() is first

    add("600001.SH", "乙")
    assert load_instruments()["600001.SH"].name == "乙"
    Instrument.objects.current().withdraw()
    assert load_instruments() == {}
    assert Stamp.objects.filter(table="market_instrument").count() == 1


def test_what_was_rolled_back_is_forgotten(bank):
    with transaction.atomic():
        add("600001.SH")
        assert "600001.SH" in load_instruments()
        transaction.set_rollback(True)
    assert load_instruments() == {}


def test_no_bank_gets_what_another_remembers(bank, other_bank):
    add("600001.SH")
    assert list(load_instruments()) == ["600001.SH"]
    with tenant_context(other_bank):
        assert load_instruments() == {}


def test_another_connections_write_is_seen_once_it_is_committed_and_no_sooner(committing):
    assert load_instruments() == {}
    with transaction.atomic():
        add("600001.SH")
        assert list(load_instruments()) == ["600001.SH"]
        assert elsewhere(load_instruments) == {}
    assert list(elsewhere(load_instruments)) == ["600001.SH"]
    elsewhere(lambda: add("600002.SH"))
    assert len(load_instruments()) == 2


def test_two_writers_neither_wait_nor_hide_each_other(committing):
    readings = []
    read = remembered(Instrument)(lambda: readings.append(1))
    add("600001.SH")
    with transaction.atomic():
        stamp_table(Written(Instrument))
        elsewhere(lambda: stamp_table(Written(Instrument)))
        elsewhere(read)
    read()
    assert len(readings) == 2


def test_a_function_cannot_remember_what_might_change_unseen(bank):
    with pytest.raises(TypeError, match="leave no stamp"):
        remembered(FundTerms)
    with pytest.raises(TypeError, match="reads market_price"):
        remembered(Instrument)(lambda: Price.objects.count())()


def test_each_bank_keeps_its_own_last_results(bank, other_bank):
    readings = []
    read = remembered(Instrument, keep=2)(readings.append)
    for day in (1, 2, 1, 3):
        read(day)
    with tenant_context(other_bank):
        for day in (1, 4, 5):
            read(day)
    for day in (1, 3, 2):
        read(day)
    assert readings == [1, 2, 3, 1, 4, 5, 2]


def test_stamps_that_are_read_once_still_show_the_readers_own_write(bank, other_bank, django_assert_num_queries):
    add("600001.SH")
    load_instruments()
    with stamps_read_once():
        with django_assert_num_queries(0), stamps_read_once():
            assert list(load_instruments()) == ["600001.SH"]
        with tenant_context(other_bank):
            assert load_instruments() == {}
        add("600002.SH")
        assert len(load_instruments()) == 2
    with django_assert_num_queries(1):
        load_instruments()


def test_a_closed_days_state_is_read_once_and_its_next_version_afresh(bank):
    take_on()
    close("2025-03-04")
    first = shared_state_of(close_of(fund := Fund.objects.get()))
    assert shared_state_of(close_of(fund)) is first

    reopen(OPERATOR, date(2025, 3, 4))
    load(prices="date,instrument,price\n2025-03-04,600001.SH,10.77")
    close("2025-03-04")
    assert str(shared_state_of(close_of(fund)).positions["600001.SH"].value) == "538500.00"


def test_a_probe_counts_only_later_rows_of_a_dated_table(bank):
    take_on()
    load(trades="ref,fund,trade_date,instrument,side,quantity,price\n1,000001,2025-03-05,600001.SH,buy,100,10")
    ours = [Fund.objects.get().pk]

    assert with_rows_of(ours, [FundTerms], [Trade], date(2025, 3, 4)) == {FundTerms, Trade}
    assert with_rows_of(ours, [FundTerms], [Trade], date(2025, 3, 5)) == {FundTerms}
    assert with_rows_of([], [FundTerms], [Trade], date.min) == set()
