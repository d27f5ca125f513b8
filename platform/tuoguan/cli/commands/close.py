import os
from datetime import date

import click

from tuoguan.cli.bank import in_bank
from tuoguan.cli.closing import print_attention, print_close_report
from tuoguan.cli.parameters import DATE, FUND, QUEUE
from tuoguan.cli.terminal import progress
from tuoguan.runtime.policy import Actor
from tuoguan.wiring import after_close  # noqa: F401 - once, and not in each process that is forked
from tuoguan.workflows.closing.services import close_funds


@click.command("close")
@click.option("--through", required=True, type=DATE, help="The last day to close.")
@click.option("--fund", "funds", multiple=True, type=FUND, help="Close only this fund. May be repeated.")
@click.option(
    "--processes",
    type=click.IntRange(1, 64),
    default=min(os.cpu_count() or 1, 8),
    help="Processes to share a large close between. By default one for each core, up to 8.",
)
@click.option(
    "--ready-only", "--ready", is_flag=True, help="Leave each fund before the first day for which it awaits a file."
)
@QUEUE
@in_bank
def command(actor: Actor, through: date, funds: tuple[str, ...], processes: int, ready_only: bool, queue: bool) -> None:
    """Close every open valuation day. The exit status is 1 if any fund could not be closed."""
    if queue:
        from tuoguan.cli.jobs import follow  # the jobs load all that a worker can do
        from tuoguan.operations.jobs.services import start_close

        try:
            follow(start_close(actor, through, funds, ready_only=ready_only))
        finally:
            print_attention(actor, funds)
        return
    done = 0
    with progress("Closing") as step:

        def advance(day: date, count: int) -> None:
            nonlocal done
            done += count
            step(f"{day}: {done:,} fund-days done")

        report = close_funds(actor, through, funds, advance, processes, ready_only=ready_only)
    print_close_report(actor, report, funds)
    if report.failures:
        raise SystemExit(1)
