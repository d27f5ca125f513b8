"""What one import knows and has found."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from tuoguan.core.instruments import Instrument
from tuoguan.core.problems import Problem
from tuoguan.core.text import Text
from tuoguan.foundation.documents.models import DocumentVersion
from tuoguan.foundation.funds.models import Fund, ShareClass
from tuoguan.foundation.intake.importable import Fault
from tuoguan.foundation.intake.stated import stated_faults
from tuoguan.foundation.market.loading import load_instruments
from tuoguan.readers.columns import STATED, Rows, Stated
from tuoguan.readers.files import InputFile
from tuoguan.readers.grid import Sheet, read_sheets
from tuoguan.readers.markets import MAINLAND_EXCHANGES
from tuoguan.readers.senders import Sender
from tuoguan.runtime.policy import Actor, visible

T = TypeVar("T")
_NOTHING_STATED = Stated()


@dataclass
class ImportContext:
    actor: Actor
    fund_hint: str | None = None  # the fund meant by files that do not name one
    dry_run: bool = False
    has_bank: bool = True  # without one, a file is only read, and what a bank would supply is left open
    profiles: Sequence[Sender] = ()  # those to read through, where there is no bank to keep them
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    funds_with_terms_here: list[str] = field(default_factory=list)
    # Codes whose own row was refused: every row that refers to one would only repeat that error.
    refused_funds: set[str] = field(default_factory=set)
    refused_instruments: set[str] = field(default_factory=set)
    # The rows still waiting to be stored, by table. An earlier table's `store` may add to them.
    read: dict[str, list[tuple[Rows, DocumentVersion]]] = field(default_factory=lambda: defaultdict(list))
    files: Sequence[InputFile] = ()  # all those of the import, with its zips unpacked
    _done: dict[object, Any] = field(default_factory=dict)
    _last_read: tuple[InputFile, list[Sheet]] | None = None

    def once(self, work: Callable[["ImportContext"], T]) -> T:
        """The result of work that many files need, done for the first of them."""
        if work not in self._done:
            self._done[work] = work(self)
        return self._done[work]

    def sheets(self, file: InputFile) -> list[Sheet]:
        """The file's cells, read once for all the readers that look at it."""
        if self._last_read is None or self._last_read[0] is not file:
            self._last_read = (file, read_sheets(file))
        return self._last_read[1]

    def forget_sheets(self) -> None:
        self._last_read = None

    @cached_property
    def funds(self) -> Mapping[str, Fund]:
        return {fund.code: fund for fund in visible(Fund.objects.all(), self.actor)}

    @cached_property
    def classes(self) -> Mapping[int, list[str]]:
        by_fund: dict[int, list[str]] = {}
        for fund_id, code in ShareClass.objects.values_list("fund_id", "code"):
            by_fund.setdefault(fund_id, []).append(code)
        return by_fund

    @cached_property
    def instruments(self) -> Mapping[str, Instrument]:
        return load_instruments()

    @cached_property
    def _by_bare_code(self) -> Mapping[str, list[str]]:
        found: dict[str, list[str]] = {}
        for code in self.instruments:
            found.setdefault(code.rpartition(".")[0].lstrip("0"), []).append(code)
        return found

    def note_refused(self, table: str, values: Mapping[str, Any]) -> None:
        if table == "instruments" and (code := values.get("code")):
            self.refused_instruments |= {code, code.rpartition(".")[0]}

    def refers_to_refused(self, values: Mapping[str, Any]) -> bool:
        code = values.get("instrument")
        return values.get("fund") in self.refused_funds or (
            code in self.refused_instruments and not self.listings_of(code)
        )

    def forget_instruments(self) -> None:
        for name in ("instruments", "_by_bare_code"):
            vars(self).pop(name, None)

    def listings_of(self, code: str) -> list[str]:
        """The known instruments that a code could mean, when it may lack its market."""
        if code in self.instruments:
            return [code]
        alike = self._by_bare_code.get(code.lstrip("0"), [])
        # A spreadsheet drops all leading zeros or none, and adds none: 00700 and 000700 are never each other.
        return [each for each in alike if each.startswith(f"{code}.")] if code.startswith("0") else alike

    def resolve_fund(self, values: dict[str, Any]) -> Iterator[Fault]:
        code = values.pop("fund")
        if code is None:
            values["fund_id"] = None
        elif (fund := self.funds.get(code)) is None:
            yield "fund", Text(f"unknown fund {code}; import its terms", f"未知基金 {code}，请先导入其条款")
        else:
            values["fund_id"] = fund.pk
            if (share_class := values.get("share_class")) and share_class not in self.classes[fund.pk]:
                known = ", ".join(self.classes[fund.pk])
                yield (
                    "class",
                    Text(
                        f"fund {code} has no class {share_class}; its terms give {known}",
                        f"基金 {code} 没有份额类别 {share_class}，条款中为 {known}",
                    ),
                )

    def resolve_instrument(self, values: dict[str, Any], must_be_known: bool) -> Iterator[Fault]:
        code, stated = values["instrument"], values.pop(STATED, _NOTHING_STATED)
        listings = self.listings_of(code)
        if stated.on_exchange:
            listings = [each for each in listings if each.endswith(MAINLAND_EXCHANGES)]
        if len(listings) == 1:
            values["instrument"] = listings[0]
            if stated is not _NOTHING_STATED:
                yield from stated_faults(stated, self.instruments[listings[0]], is_trade="side" in values)
        elif listings:
            either = ", ".join(sorted(listings))
            yield (
                "instrument",
                Text(f"{code} could be {either}; add the market", f"{code} 可能是 {either}，请加上市场后缀"),
            )
        elif must_be_known or ("." not in code and not stated.may_be_unknown):
            yield (
                "instrument",
                Text(
                    f"unknown instrument {code}; add it to the instruments table",
                    f"未知证券 {code}，请先加入证券信息表",
                ),
            )
