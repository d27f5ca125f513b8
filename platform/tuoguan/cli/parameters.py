"""Command-line values, read as a file's cells are."""

from typing import Any

import click

from tuoguan.readers import cells


class Cell(click.ParamType):
    def __init__(self, name: str, parse: cells.Parser) -> None:
        self.name, self._parse = name, parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._parse(value) if isinstance(value, str) else value
        except cells.BadCell as bad:
            self.fail(bad.message, param, ctx)


DATE = Cell("date", cells.day)
FUND = Cell("code", cells.fund_code)
QUEUE = click.option("--queue", is_flag=True, help="Have the workers do it, and wait for them.")
