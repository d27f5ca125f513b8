"""How an app shows itself in the demo: its module in `features/` adds to `STEPS`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from textwrap import dedent

from tuoguan.demo.story import Story
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.intake.services import ImportReport, import_files
from tuoguan.readers.files import InputFile
from tuoguan.runtime.discovery import Contributions
from tuoguan.runtime.policy import Actor


@dataclass(frozen=True, slots=True)
class DemoBank:
    """A bank with one fund of each type, closed on each of `days`. The first of them is the take-on."""

    operator: Actor
    reviewer: Actor
    administrator: Actor
    funds: Mapping[str, Fund]
    days: Sequence[date]
    story: Story

    @property
    def last_day(self) -> date:
        return self.days[-1]

    def load(self, **texts: str) -> ImportReport:
        """Import CSV texts, each as a file of its keyword's name."""
        files = [InputFile(f"{name}.csv", dedent(text).strip().encode()) for name, text in texts.items()]
        return import_files(self.operator, files)


@dataclass(frozen=True, slots=True)
class Step:
    order: int
    run: Callable[[DemoBank], object]


STEPS = Contributions(Step)
