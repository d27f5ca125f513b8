"""From a file to draft terms that `import` accepts."""

import hashlib
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from tuoguan.core.fund_type import FundType
from tuoguan.core.limits.unread import unread_terms
from tuoguan.core.problems import Problem, Refusal
from tuoguan.core.terms import resolve_terms
from tuoguan.core.text import Text, chinese, name_key
from tuoguan.readers.agreement.fees import read_fees
from tuoguan.readers.agreement.findings import Findings, Value
from tuoguan.readers.agreement.identity import kind_of_document, read_identity
from tuoguan.readers.agreement.layout import body_lines
from tuoguan.readers.agreement.lexicon import Lexicon, lexicon_for
from tuoguan.readers.agreement.limits import LONGEST_SENTENCE, read_limits
from tuoguan.readers.agreement.notes import one_for_each_question
from tuoguan.readers.agreement.operations import read_operations, report_defaults
from tuoguan.readers.agreement.outline import Clause, outline
from tuoguan.readers.agreement.reports import read_reports
from tuoguan.readers.agreement.rule_tables import rule_terms
from tuoguan.readers.agreement.scope import read_scope
from tuoguan.readers.agreement.sources import text_of
from tuoguan.readers.agreement.stand_ins import PREFIXES, STAND_INS, placeholders_in
from tuoguan.readers.agreement.terms_file import as_terms_file, writable
from tuoguan.readers.agreement.type_choice import invests_abroad, settle_type, type_by_name
from tuoguan.readers.files import InputFile

_PLACEHOLDER = Text("the text does not give it; the draft holds a placeholder", "文本未载明，草稿中为占位值")
_SCANNED = Text("these pages are pictures with no text, and were not read", "这些页面是没有文字的图片，未能读取")


@dataclass(frozen=True, slots=True)
class Draft:
    kind: str  # of the document: "agreement", "contract" or "other"
    findings: Findings
    terms: Mapping[str, Value]  # by dotted key, with the placeholders

    @property
    def placeholders(self) -> list[str]:
        return placeholders_in({key: term.value for key, term in self.terms.items()})

    @property
    def switched_off(self) -> list[str]:
        return [key.split(".")[1] for key in self.terms if key.startswith("limits.") and key.endswith(".applies")]


def read_agreement(file: InputFile, types: Mapping[str, FundType], **given: object) -> Draft:
    """`given` holds terms that the caller knows better than the text: `code`, `effective` or `type`."""
    text, scanned_pages = text_of(file)
    lines = body_lines(text)
    clauses, findings = outline(lines), Findings()
    if scanned_pages:
        findings.has_lost_limits = True
        findings.leave("", ", ".join(map(str, scanned_pages)), _SCANNED)
    findings.values = {key: Value(value, "", "") for key, value in given.items() if value}
    read_identity(lines, clauses, text, findings)
    abroad = invests_abroad(findings.get("name") or "", clauses)
    chosen = type_by_name(findings, types, abroad)
    lexicon = lexicon_for(chosen.key if chosen else None, types)
    read_limits(clauses, abroad, findings, lexicon)
    read_scope(clauses, abroad, findings, lexicon)
    read_fees(clauses, findings, lexicon)
    _require_an_agreement(file, findings)
    settle_type(chosen, findings, types)
    read_operations(clauses, findings)
    read_reports(clauses, findings)
    _read_worded_terms(clauses, lexicon, findings)
    report_defaults(findings)
    fund_type = types[findings.get("type")]
    terms = _required(findings, file) | dict(_class_terms(findings)) | findings.values
    terms |= rule_terms(findings, fund_type.limits, lexicon)
    accepted = _accepted(terms, fund_type, findings)
    findings.unread = one_for_each_question(findings.unread)
    return Draft(kind_of_document(lines), findings, accepted)


def _read_worded_terms(clauses: Sequence[Clause], lexicon: Lexicon, findings: Findings) -> None:
    """The terms that fund types know by a sentence, such as how a holding is valued."""
    stated: dict[str, list[Value]] = {}
    for clause in clauses:
        for sentence in (each for each in clause.sentences if len(each) <= LONGEST_SENTENCE):
            for term in (term for term in lexicon.terms if re.search(term.pattern, sentence)):
                stated.setdefault(term.key, []).append(Value(writable(term.value), clause.cited, sentence))
    for key, values in stated.items():
        findings.settle(key, values)


def _require_an_agreement(file: InputFile, findings: Findings) -> None:
    has_terms = findings.limits or any(key.startswith("fees.") for key in findings.values)
    if not has_terms and not any(entry.text and not entry.keys and entry.clause for entry in findings.unread):
        raise file.refuse(
            "no fee, investment scope or limit was found; this is not a custody agreement or a fund contract in "
            "simplified Chinese, or its text is garbled",
            "未找到费用、投资范围或投资限制；这不是简体中文的托管协议或基金合同，或其文字为乱码",
            code="unrecognised",
        )


def _required(findings: Findings, file: InputFile) -> dict[str, Value]:
    """Stand-ins for what terms cannot do without."""
    digest = hashlib.sha256(name_key(findings.get("name") or "").encode() or file.content).hexdigest()
    unnamed = {key: prefix + digest[:6].upper() for key, prefix in PREFIXES.items()}
    stand_ins = unnamed | {"type": findings.get("type"), **STAND_INS}
    # An agreement is signed before the fund has a code or a start, so nothing is amiss if it gives neither.
    if lacking := [key for key in ("name", "manager") if key not in findings.values]:
        findings.leave("", "", _PLACEHOLDER, *lacking)
    return {key: Value(value, "", "") for key, value in stand_ins.items()}


def _class_terms(findings: Findings) -> Iterator[tuple[str, Value]]:
    for code, fee in findings.classes.items():
        yield f"classes.{code}.code", replace(fee, value=code)
        if fee.value:
            yield f"classes.{code}.sales_service", fee


def _fault_in(document: dict[str, Any], fund_type: FundType) -> Problem | None:
    try:
        return next(iter(unread_terms(document, resolve_terms(document, fund_type))), None)
    except Refusal as refused:
        return refused.problems[0]


def _accepted(terms: dict[str, Value], fund_type: FundType, findings: Findings) -> dict[str, Value]:
    """A figure that terms do not allow, such as records kept for five years, goes to `unread` with the reason."""
    while True:
        written = as_terms_file({key: term.value for key, term in terms.items()}, {})
        if (problem := _fault_in(tomllib.loads(written), fund_type)) is None:
            return terms
        table = ".".join(problem.field.split(".")[:2])
        faulty = [key for key in terms if f"{key}.".startswith(f"{table}.")]
        if not faulty or table in PREFIXES or table in STAND_INS:
            raise Refusal([problem])
        reason = Text(f"terms cannot hold this: {problem.message}", f"条款无法表示：{chinese(problem.message)}")
        findings.leave(terms[faulty[0]].clause, terms[faulty[0]].text, reason, table.removeprefix("limits."))
        findings.limits = [limit for limit in findings.limits if f"limits.{limit.key}" != table]
        terms = {key: term for key, term in terms.items() if key not in faulty}
