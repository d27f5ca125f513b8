from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from click.testing import CliRunner
from django.db import connection, transaction
from django_tenants.utils import tenant_context

from tests.support.books import AUDITOR, OPERATOR, close, manager_actor, take_on
from tuoguan.cli.main import tuoguan
from tuoguan.core.problems import Refusal
from tuoguan.foundation.audit.chain import digest_of, head, seal
from tuoguan.foundation.audit.models import AuditRecord, Link, Unsealed
from tuoguan.foundation.audit.trail import record
from tuoguan.foundation.audit.verification import verify
from tuoguan.foundation.audit.vouching import sign_as_it_stands

DAY = "(SELECT id FROM books_close WHERE date = '2025-03-04')"
LAST = "(SELECT max(id) FROM audit_auditrecord)"
SECOND = "(SELECT record_id FROM audit_link WHERE position = 2)"


def behind_the_guards(statements):
    """As the database's own administrator could, with the triggers off."""
    with connection.cursor() as cursor:
        cursor.execute(f"SET LOCAL session_replication_role = replica; {statements}; RESET session_replication_role")


def faults(anchor=None):
    return "\n".join(map(str, verify(AUDITOR, anchor).problems))


@pytest.fixture
def history(bank):
    take_on(fees=("1%", "0.2%"))
    close("2025-03-05")
    record(OPERATOR, "note.made", "备注\0", amount="1.50")
    seal()


@pytest.mark.parametrize(
    ("change", "found"),
    [
        (f"UPDATE audit_auditrecord SET actor = 'rui' WHERE id = {SECOND}", "has been edited"),
        (f"UPDATE audit_auditrecord SET at = at + '1 microsecond' WHERE id = {LAST}", "(note.made) has been edited"),
        (f"""UPDATE audit_auditrecord SET detail = '{{"amount": "15.0"}}' WHERE id = {LAST}""", "has been edited"),
        (f"DELETE FROM audit_auditrecord WHERE id = {SECOND}", "is missing"),
        (f"DELETE FROM audit_auditrecord WHERE id = {LAST}", "is missing"),
        (f"DELETE FROM audit_auditrecord WHERE id = {SECOND}; DELETE FROM audit_link WHERE position = 2", "links 2 to"),
        (f"DELETE FROM audit_link WHERE record_id = {LAST}; DELETE FROM audit_auditrecord WHERE id = {LAST}", "end at"),
        ("DELETE FROM audit_head", "should end at"),
        (
            "INSERT INTO audit_auditrecord (at, actor, action, subject, detail) VALUES (now(), 'x', 'y', 'z', '{}')",
            "is not in the chain",
        ),
        (
            f"UPDATE books_journalpack SET amount[1] = amount[1] + 1 WHERE close_id = {DAY}",
            "2025-03-04: entry 1 is out of balance by 1",
        ),
        (f"DELETE FROM books_journalpack WHERE close_id = {DAY}", "2025-03-04: the journal gives"),
        (
            f"UPDATE books_holdingpack SET value[1] = value[1] + 1 WHERE close_id = {DAY}",
            "by the holdings and balances",
        ),
        (f"UPDATE books_classnav SET unit_nav = 1.0100 WHERE close_id = {DAY}", "000001 2025-03-04 have been edited"),
        ("UPDATE market_price SET price = 10.01 WHERE instrument = '600001.SH'", "market_price, id"),
        ("DELETE FROM books_openingbalance WHERE item = 'cash'", "edited, added or removed"),
        ("UPDATE market_instrument SET name = '丙股份'", "market_instrument, id"),
        (
            f"UPDATE books_holdingpack SET quantity[1] = quantity[1] + 1 WHERE close_id = {DAY}",
            "books_holding, close_id",
        ),
        (
            "CREATE TEMP TABLE copied AS SELECT * FROM market_price LIMIT 1;"
            "UPDATE copied SET id = id + 3, date = date + 9; INSERT INTO market_price SELECT * FROM copied",
            "not written by Tuoguan",
        ),
        (
            "DELETE FROM market_price; DELETE FROM audit_fingerprint WHERE \"table\" = 'market_price'",
            "fingerprints of rows are missing or altered: 1",
        ),
        ("UPDATE audit_fingerprint SET last = last + 1", "not written by Tuoguan"),
        (f"UPDATE audit_auditrecord SET address = '192.0.2.1' WHERE id = {LAST}", "has been edited"),
        (
            "INSERT INTO audit_auditrecord (at, actor, action, subject, detail) VALUES (now(), 'x', 'y', 'z', '{}');"
            f"INSERT INTO audit_unsealed (record_id) VALUES ({LAST})",
            "is not in the chain",
        ),
        ("ALTER TABLE audit_link DISABLE TRIGGER USER", "the guard no_change of audit_link is off"),
        (f"UPDATE books_close SET net_assets = 1 WHERE id = {DAY}", "by the ledger"),
        (f"DELETE FROM books_close WHERE id = {DAY}", "the day before it, 2025-03-04, is missing"),
        ("DELETE FROM books_close WHERE date = '2025-03-05'", "the closed day 000001 2025-03-05 is missing"),
    ],
)
def test_each_change_is_found(history, change, found):
    behind_the_guards(change)
    assert found in faults()


def test_an_earlier_head_shows_a_chain_that_was_rewritten_whole(history):
    earlier = verify(AUDITOR).head
    record(OPERATOR, "note.made", "later")
    assert not faults(earlier)
    behind_the_guards(f"UPDATE audit_auditrecord SET actor = 'rui' WHERE id = {SECOND}")
    behind_the_guards("DELETE FROM audit_link; DELETE FROM audit_head")
    sign_as_it_stands()  # as someone who also has the key could
    assert "does not hold the earlier head" in faults(earlier)


def test_a_chain_worked_out_again_without_the_key_is_found_and_stays_found(history):
    last, before = AuditRecord.objects.latest("pk"), Link.objects.get(position=head().position - 1)
    last.actor = "rui"
    forged = digest_of(last, before.digest)
    behind_the_guards(
        f"UPDATE audit_auditrecord SET actor = 'rui' WHERE id = {LAST};"
        f"UPDATE audit_link SET digest = '{forged}' WHERE record_id = {LAST}; UPDATE audit_head SET digest = '{forged}'"
    )
    assert faults() == "the chain is not signed with the bank's key, so it has been rewritten"
    record(OPERATOR, "note.made", "later")
    assert "not signed" in faults()


def test_the_command_says_what_it_found_by_its_exit_status(history):
    sound = CliRunner().invoke(tuoguan, ["verify", "--tenant", "alpha"])
    assert (sound.exit_code, sound.stdout.splitlines()[-1]) == (0, f"Head: {head()}")
    behind_the_guards(f"DELETE FROM audit_auditrecord WHERE id = {LAST}")
    damaged = CliRunner().invoke(tuoguan, ["verify", "--tenant", "alpha"])
    assert damaged.exit_code == 1 and "is missing" in damaged.stderr


def test_a_manager_may_not_verify(history):
    with pytest.raises(Refusal, match="staff"):
        verify(manager_actor())


def test_writers_do_not_wait_for_each_other_and_leave_one_chain(committing):
    bank, writers, before = connection.tenant, 4, AuditRecord.objects.count()
    all_have_written = Barrier(writers, timeout=60)

    def write(number):
        with tenant_context(bank):
            for turn in range(5):
                with transaction.atomic():
                    record(OPERATOR, "note.made", f"{number}.{turn}")
                    all_have_written.wait()  # never passed if writing took a lock until the commit
                    transaction.set_rollback(turn == 2)
        connection.close()

    with ThreadPoolExecutor(writers) as pool:
        list(pool.map(write, range(writers)))
    assert (Link.objects.count() - before, Unsealed.objects.count()) == (16, 0)
    assert not faults()
