"""Close every open valuation day of a bank's funds."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date

from django.db import connection, transaction
from django.db.models import Count

from tuoguan.accounting.books.states import closed_through
from tuoguan.foundation.audit.trail import record
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.terms import fund_by_code
from tuoguan.runtime.after_close import AFTER_CLOSE, Closed
from tuoguan.runtime.collector import collector_paused
from tuoguan.runtime.policy import Actor, Right, visible
from tuoguan.storage.isolation import current_bank
from tuoguan.storage.locks import FACTS, lock, lock_managers
from tuoguan.storage.statistics import analyse_after_commit
from tuoguan.workflows.closing.batch import Batch, Progress
from tuoguan.workflows.closing.models import CloseFailure
from tuoguan.workflows.closing.parallel import in_processes
from tuoguan.workflows.closing.report import CloseReport

FUNDS_PER_BATCH = 250  # enough to share out the cost of a batch's queries
WORTH_A_PROCESS = 30  # funds


def close_funds(
    actor: Actor,
    through: date,
    codes: Sequence[str] = (),
    progress: Progress | None = None,
    processes: int = 1,
    *,
    ready_only: bool = False,
) -> CloseReport:
    """One fund's failure stops no other. Each batch commits on its own, so running again carries on."""
    actor.require(Right.OPERATE)
    funds, report = chosen_funds(actor, codes), CloseReport()
    done = closed_through([fund.pk for fund in funds])
    groups = batches_in_turn([fund for fund in funds if done.get(fund.pk, date.min) < through], processes)
    if processes == 1 or len(groups) < 2:
        for batch in groups:
            report.add(close_batch(actor, batch, through, progress, ready_only))
        return report
    calls = [(actor, batch, through, None, ready_only) for batch in groups]
    for each in in_processes(close_batch, current_bank().code, calls, min(processes, len(groups))):
        report.add(each)
        if progress:
            for day, count in sorted(Counter(day for days in each.closed.values() for day in days).items()):
                progress(day, count)
    return report


def chosen_funds(actor: Actor, codes: Sequence[str]) -> list[Fund]:
    return [fund_by_code(actor, code) for code in dict.fromkeys(codes)] or list(visible(Fund.objects.all(), actor))


def batches(funds: Sequence[Fund], processes: int = 1) -> Iterator[list[int]]:
    """Fund ids in groups that keep each manager's together.

    A group's size is that of its managers, since their other funds are read too. The last ones are smaller, so that
    the processes end together.
    """
    by_manager: dict[int, list[int]] = defaultdict(list)
    for fund in funds:
        by_manager[fund.manager_id].append(fund.pk)
    sizes = dict(Fund.objects.filter(manager__any=by_manager).values_list("manager").annotate(Count("pk")).order_by())
    left, slack = sum(sizes.values()), max(sizes.values(), default=0) // 2
    batch, size = list[int](), 0
    for manager_id, fund_ids in by_manager.items():
        if batch and size + sizes[manager_id] > min(FUNDS_PER_BATCH, max(WORTH_A_PROCESS, left // processes + slack)):
            yield batch
            batch, size, left = [], 0, left - size
        batch += fund_ids
        size += sizes[manager_id]
    if batch:
        yield batch


def batches_in_turn(funds: Sequence[Fund], processes: int = 1) -> list[list[int]]:
    """In a caller's transaction each batch would keep its locks, and two callers could deadlock: so take all first."""
    groups = list(batches(funds, processes))
    if len(groups) > 1 and connection.in_atomic_block:
        lock_books([fund.pk for fund in funds])
    return groups


def lock_books(fund_ids: Collection[int]) -> list[Fund]:
    """Keep imports and other closes away from these funds' managers, and return all of those managers' funds."""
    lock(FACTS, shared=True)
    managers = set(Fund.objects.filter(pk__in=fund_ids).values_list("manager", flat=True))
    lock_managers(managers)
    return list(Fund.objects.filter(manager__in=managers))


@collector_paused()
@transaction.atomic
def close_batch(
    actor: Actor, fund_ids: Collection[int], through: date, progress: Progress | None = None, ready_only: bool = False
) -> CloseReport:
    funds = lock_books(fund_ids)
    report = Batch(actor, funds, set(fund_ids), through, ready_only=ready_only).run(
        progress or (lambda day, count: None)
    )
    CloseFailure.objects.bulk_create(
        CloseFailure(
            fund=failure.fund,
            date=failure.day,
            code=problem.code,
            message=str(problem),
            message_zh=problem.describe().zh,
        )
        for failure in report.failures.values()
        for problem in failure.problems
    )
    if report.closed:
        analyse_after_commit()
        AFTER_CLOSE.run(Closed(actor, report.closed))
        record(
            actor, "funds.closed", " ".join(fund.code for fund in funds if fund.pk in report.closed), through=through
        )
    return report
