"""Find the command that was asked for, and turn a refusal into a message and an exit status."""

import atexit
import gc
import io
import os
import pkgutil
import sys
from functools import cache
from importlib import import_module
from typing import Any

import click

from tuoguan.cli import commands, offline
from tuoguan.cli.terminal import report_problems
from tuoguan.core.problems import Problem, Refusal
from tuoguan.runtime.collector import kept_for_good
from tuoguan.runtime.failures import explained_failure


def _modules() -> dict[str, str]:
    return {
        module.name.rstrip("_").replace("_", "-"): f"{package.__name__}.{module.name}"
        for package in (commands, offline)
        for module in pkgutil.iter_modules(package.__path__)
    }


def set_up_django() -> None:
    import django
    from django.apps import apps

    if apps.ready:
        return
    os.environ["DJANGO_SETTINGS_MODULE"] = os.environ.get("TUOGUAN_SETTINGS", "tuoguan.settings")
    try:
        with kept_for_good():
            django.setup()
    except OSError as error:
        raise click.ClickException(f"TUOGUAN_HOME cannot be used: {error}") from error


@cache
def _report_plugin_faults() -> None:
    from tuoguan.sdk.registry import plugins

    faults = [
        Problem(f"the plugin {name} is not in use: {each.fault}") for name, each in plugins().items() if each.fault
    ]
    report_problems(faults, "warning")


class Commands(click.Group):
    """Imports only the command that runs, which keeps each one quick to start."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(_modules())

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        module = _modules().get(cmd_name)
        if module is None:
            return None
        with kept_for_good():
            if module.startswith(commands.__name__):
                set_up_django()
                _report_plugin_faults()
            import_module("tuoguan.sdk.registry")  # the core's words include those of the plugins
            return import_module(module).command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except Refusal as refused:
            report_problems(refused.problems)
            ctx.exit(1)
        except Exception as error:
            if problem := explained_failure(error):
                report_problems([problem])
                ctx.exit(1)
            # Known by name, since a command that needs no database has not imported these.
            if type(error).__name__ in ("OperationalError", "InterfaceError"):
                raise click.ClickException(f"the database failed: {error}") from error
            raise


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="tuoguan")
def tuoguan() -> None:
    """Custody for Chinese public funds: books, NAV review, limits and payments."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    atexit.register(gc.freeze)  # or Python takes a last look at every object before it ends
    tuoguan(prog_name="tuoguan")
