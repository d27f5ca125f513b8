from pathlib import Path

import click

from tuoguan.cli.bank import in_bank
from tuoguan.cli.import_output import print_report
from tuoguan.cli.parameters import FUND, QUEUE
from tuoguan.cli.terminal import progress
from tuoguan.foundation.intake.services import import_files, preview_import
from tuoguan.readers.files import open_paths
from tuoguan.runtime.collector import collector_paused
from tuoguan.runtime.policy import Actor


@click.command("import")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--fund", type=FUND, help="The fund meant by a file that does not name one, such as a valuation table.")
@click.option("--dry-run", is_flag=True, help="Check the files and store nothing.")
@click.option(
    "--replace", is_flag=True, help="The files take the place of earlier ones, whose other rows are withdrawn."
)
@QUEUE
@in_bank
@collector_paused()  # until the report is freed, which holds every row
def command(actor: Actor, paths: tuple[Path, ...], fund: str | None, dry_run: bool, replace: bool, queue: bool) -> None:
    """Import files or folders, in any order. If anything is wrong, nothing is stored."""
    files = open_paths(paths)
    if queue and not dry_run:
        from tuoguan.cli.jobs import follow  # the jobs load all that a worker can do
        from tuoguan.operations.jobs.services import start_import

        follow(start_import(actor, files, fund, replacing=replace))
        return
    with progress("Importing") as step:
        if dry_run:
            report = preview_import(actor, files, fund=fund, replacing=replace)
        else:
            report = import_files(actor, files, fund=fund, progress=step, replacing=replace)
    print_report(report, ("new", "corrected", "unchanged", *(["withdrawn"] if replace else [])), dry_run=dry_run)
