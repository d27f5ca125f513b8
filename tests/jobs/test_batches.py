import subprocess
import sys

from django.db import connection

from tests.support.books import AUDITOR, OPERATOR
from tests.support.synthetic import SyntheticBank, as_files
from tuoguan.accounting.books.models import Close
from tuoguan.foundation.audit.models import AuditRecord
from tuoguan.foundation.audit.verification import verify
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.intake.services import import_files
from tuoguan.workflows.closing import services


def test_a_batch_is_as_large_as_its_managers_and_a_caller_locks_them_all_at_once(bank, monkeypatch):
    monkeypatch.setattr(services, "FUNDS_PER_BATCH", 8)
    monkeypatch.setattr(services, "WORTH_A_PROCESS", 2)
    import_files(OPERATOR, SyntheticBank(funds=12, funds_per_manager=3).terms())
    funds = list(Fund.objects.order_by("code"))

    def sizes(chosen, processes=1):
        return [len(each) for each in services.batches(chosen, processes)]

    def locks_held():
        with connection.cursor() as cursor:
            cursor.execute("SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()")
            return cursor.fetchone()[0]

    assert (sizes(funds), sizes(funds[::3]), sizes(funds, 4), sizes([])) == ([6, 6], [2, 2], [3, 3, 3, 3], [])
    before = locks_held()
    assert len(services.batches_in_turn(funds)) == 2
    assert locks_held() - before >= 4


def test_processes_that_share_a_close_do_not_share_a_pool_of_connections(committing):
    source = SyntheticBank(funds=64, holdings=2, types=("equity_sector",), funds_per_manager=8)
    import_files(OPERATOR, [*source.terms(), *as_files(source.take_on())])
    import_files(OPERATOR, as_files(source.next_day()))
    command = [sys.executable, "-m", "tuoguan", "close", "--tenant", "alpha", "--through", str(source.day)]

    subprocess.run(
        [*command, "--processes", "2"], env=committing.env | {"TUOGUAN_POOL_SIZE": "3"}, check=True, timeout=120
    )

    assert AuditRecord.objects.filter(action="funds.closed").count() == 3
    assert Close.objects.filter(date=source.day).count() == 64
    assert not verify(AUDITOR).problems
