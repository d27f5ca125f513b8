from django.db import connection

from tests.support.books import OPERATOR
from tests.support.synthetic import SyntheticBank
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
