import sys
from datetime import date
from pathlib import Path
from typing import Any

import click
from django.utils.functional import lazy

from tuoguan.cli.bank import in_bank
from tuoguan.cli.parameters import DATE, FUND
from tuoguan.foundation.exporting.registry import EXPORTS, TableExport, Wanted, export_named, exports
from tuoguan.foundation.exporting.rendering import render
from tuoguan.foundation.exporting.writers import write_csv
from tuoguan.foundation.funds.terms import fund_by_code
from tuoguan.runtime.policy import Actor


class _Name(click.Choice[str]):
    """Listing the exports loads every app, so only the help and a wrong name do it."""

    case_sensitive = True

    def __init__(self) -> None:
        pass

    @property
    def choices(self) -> list[str]:  # type: ignore[override]
        return sorted(exports())

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        return value if EXPORTS.named(value) else super().convert(value, param, ctx)


@click.command("export", epilog=lazy(lambda: f"NAME is one of: {', '.join(sorted(exports()))}.", str)())
@click.argument("name", metavar="NAME", type=_Name())
@click.option("--fund", type=FUND, help="Only this fund.")
@click.option("--from", "since", type=DATE, help="The first day.")
@click.option("--through", "--date", "through", type=DATE, help="The last day; for a balance, the day that it is of.")
@click.option("--format", "kind", type=click.Choice(["csv", "xlsx"]), help="By default, what --output ends in, or CSV.")
@click.option("-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="A file, not standard output.")
@click.option("--chinese", is_flag=True, help="A workbook with Chinese headers and words, as the admin gives.")
@in_bank
def command(
    actor: Actor,
    name: str,
    fund: str | None,
    since: date | None,
    through: date | None,
    kind: str | None,
    output: Path | None,
    chinese: bool,
) -> None:
    """Write records as CSV or xlsx."""
    export = export_named(name)
    wanted = Wanted(actor, fund_by_code(actor, fund) if fund else None, since, through, chinese)
    kind = kind or ("xlsx" if chinese or (output and output.suffix.lower() == ".xlsx") else "csv")
    if chinese and kind == "csv":
        raise click.UsageError("--chinese is for xlsx; CSV is the same in every language")
    if isinstance(export, TableExport) and kind == "csv" and output is None:
        write_csv(sys.stdout, export.columns, export.rows(wanted))
        return
    file = render(export, wanted, kind)
    if output is None:
        if sys.stdout.isatty() and file.name.endswith(".xlsx"):
            raise click.UsageError("a workbook cannot be shown in a terminal; give --output FILE")
        sys.stdout.buffer.write(file.content)
        return
    try:
        output.write_bytes(file.content)
    except OSError as error:
        raise click.FileError(str(output), error.strerror) from error
