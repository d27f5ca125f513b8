"""Upload an agreement, correct its draft, and have a second person turn it into a fund."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

import tomli_w
from django.db import transaction

from tuoguan.core.problems import Place, Refusal, refusal
from tuoguan.core.shapes import joined, title_at
from tuoguan.core.term_edits import TermsEdit
from tuoguan.core.term_wording import TermChange
from tuoguan.core.terms import Heading, terms_shape
from tuoguan.core.text import name_key
from tuoguan.foundation.access.stand_ins import done_by
from tuoguan.foundation.approvals.models import Proposal
from tuoguan.foundation.approvals.services import OLD_AND_NEW, changed_since, propose
from tuoguan.foundation.audit.trail import record
from tuoguan.foundation.documents.models import Document
from tuoguan.foundation.documents.store import file_document
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.terms import document_on, resolved
from tuoguan.foundation.intake.corrections import amendment_of
from tuoguan.foundation.intake.services import import_files
from tuoguan.foundation.intake.terms_writing import changes_in_words, faults_in, with_terms_for_paying
from tuoguan.foundation.plugins import enabled_fund_types
from tuoguan.oversight.agreements.models import (
    Agreement,
    DraftAdoption,
    DraftRevision,
    DraftSubmission,
    ReadingState,
    undecided,
    with_state,
)
from tuoguan.oversight.agreements.reading import DraftTerm, Reading, as_value, beside_clauses
from tuoguan.readers.agreement.stand_ins import placeholders_in
from tuoguan.readers.agreement.terms_file import as_terms_file, flattened
from tuoguan.readers.files import InputFile
from tuoguan.readers.terms import MAX_TERMS_BYTES, line_of, read_terms
from tuoguan.runtime.policy import Actor, Right, visible
from tuoguan.storage.locks import FACTS, lock

CONFIRMATION = "agreement"
_TERMS_FILE = "terms.toml"


@transaction.atomic
def upload(actor: Actor, file: InputFile, code: str | None = None, effective: date | None = None) -> Agreement:
    actor.require(Right.OPERATE)
    types = enabled_fund_types()
    if not types:
        raise refusal("this bank has enabled no fund type", "本行未启用任何基金类型", code="not_enabled")
    # Slow to import, which every command would pay for.
    from tuoguan.readers.agreement.drafting import read_agreement
    from tuoguan.readers.agreement.output import as_toml

    draft = read_agreement(file, types, code=code, effective=effective)
    source = file_document(actor, file, draft.kind)
    agreement = Agreement.objects.create(
        name=draft.findings.get("name") or source.file_name,
        source=source,
        reading=Reading.stored(draft),
        uploaded_by=actor.name,
    )
    DraftRevision.objects.create(agreement=agreement, number=1, terms=as_toml(draft), written_by=actor.name)
    record(actor, "agreement.read", agreement, sha256=source.sha256)
    return agreement


def latest_revision(agreement: Agreement) -> DraftRevision:
    return agreement.revisions.latest("number")


def state_of(agreement: Agreement) -> str:
    return with_state(Agreement.objects.filter(pk=agreement.pk)).values_list("state", flat=True).get()


def open_proposal(agreement: Agreement) -> Proposal | None:
    submission = undecided().filter(revision__agreement=agreement).first()
    return submission.proposal if submission else None


def terms_file(revision: DraftRevision) -> InputFile:
    return InputFile(_TERMS_FILE, revision.terms.encode())


def draft_document(revision: DraftRevision) -> dict[str, Any]:
    return read_terms(terms_file(revision))


def draft_terms(revision: DraftRevision) -> list[DraftTerm]:
    return beside_clauses(flattened(draft_document(revision)), Reading.of(revision.agreement.reading))


def clauses_of(actor: Actor, fund: Fund) -> dict[str, str]:
    """The clause of each term, by dotted key, as read from the fund's last confirmed agreement."""
    adoption = visible(DraftAdoption.objects.filter(fund=fund), actor).order_by("pk").last()
    terms = draft_terms(adoption.revision) if adoption else []
    return {term.key: term.clause for term in terms if term.clause and not term.is_corrected}


@transaction.atomic
def rewrite(actor: Actor, agreement: Agreement, terms: str, remark: str = "") -> DraftRevision:
    """Replace the whole draft. It gets the checks of an imported terms file."""
    last = _open_for_change(actor, agreement)
    terms = terms.replace("\r\n", "\n").strip() + "\n"
    _checked(InputFile(_TERMS_FILE, terms.encode(errors="replace")))
    if terms == last.terms:
        return last
    revision = DraftRevision.objects.create(
        agreement=agreement, number=last.number + 1, terms=terms, remark=remark, written_by=actor.name
    )
    record(actor, "agreement.corrected", agreement, revision=revision.number, remark=remark)
    return revision


@transaction.atomic
def correct(actor: Actor, agreement: Agreement, changes: Mapping[str, str | None], remark: str = "") -> DraftRevision:
    """Set terms by their dotted keys. With no value, a term or a whole table is left to the fund type."""
    terms = flattened(read_terms(terms_file(_open_for_change(actor, agreement))))
    for key, typed in changes.items():
        if not typed:
            terms = {each: value for each, value in terms.items() if not f"{each}.".startswith(f"{key}.")}
            continue
        if key.startswith("classes.") and key.count(".") == 2:
            terms.setdefault(f"{key.rpartition('.')[0]}.code", key.split(".")[1])
        terms[key] = typed if key in ("code", "name", "manager") else as_value(typed)
    return _revised(actor, agreement, terms, remark)


@transaction.atomic
def revise(actor: Actor, agreement: Agreement, edit: TermsEdit, remark: str = "") -> DraftRevision:
    """Lay what a person changed in the form over the draft."""
    last = _open_for_change(actor, agreement)
    document = edit.onto(draft_document(last))
    if faults := faults_in(document):
        raise Refusal(faults)
    return _revised(actor, agreement, flattened(document), remark) if edit else last


def _revised(actor: Actor, agreement: Agreement, terms: Mapping[str, Any], remark: str) -> DraftRevision:
    compared = beside_clauses(terms, Reading.of(agreement.reading))
    notes = {term.key: "corrected" if term.is_corrected else term.clause for term in compared}
    return rewrite(actor, agreement, as_terms_file(terms, notes), remark)


@transaction.atomic
def submit(actor: Actor, agreement: Agreement, remark: str = "") -> Proposal:
    """Put the draft before a second person. It cannot be changed until they decide."""
    revision = _open_for_change(actor, agreement)
    heading, reading = _ready(revision), Reading.of(agreement.reading)
    if not remark.strip() and (reading.conflicts or any(entry.text for entry in reading.unread)):
        raise refusal(
            "say how the unread clauses and the conflicts were dealt with",
            "请说明未识别条款与冲突的处理情况",
            code="required",
            field="remark",
        )
    corrected = {term.key: f"{term.read} → {term.value}" for term in draft_terms(revision) if term.is_corrected}
    payload = {"file": agreement.source.file_name, "revision": revision.number, "corrected": corrected}
    if changes := _old_and_new(revision, heading):
        payload[OLD_AND_NEW] = changes
    proposal = propose(actor, CONFIRMATION, f"{heading.code} {heading.name}", payload, reason=remark)
    DraftSubmission.objects.create(revision=revision, proposal=proposal)
    return proposal


def adopt(actor: Actor, proposal: Proposal) -> None:
    """On approval: the fund exists with these terms, and the agreement is filed under it."""
    revision = DraftSubmission.objects.get(proposal=proposal).revision
    agreement = revision.agreement
    if agreement.revisions.filter(done_by(actor, "written_by", "written_at")).exists():
        raise refusal(
            "whoever uploaded or corrected a draft cannot confirm it", "上传或修改过草稿的人不能复核", code="own_entry"
        )
    lock(FACTS)  # no other import may take the code between the check and this one
    heading = _ready(revision)
    if _old_and_new(revision, heading) != proposal.payload.get(OLD_AND_NEW, []):
        raise changed_since()
    import_files(actor, [_to_import(revision, heading)])
    fund = Fund.objects.get(code=heading.code)
    Document.objects.filter(pk=agreement.source.document_id).update(fund=fund)
    DraftAdoption.objects.create(agreement=agreement, revision=revision, fund=fund)


def amended_by(proposal: Proposal) -> list[TermChange]:
    """For a draft of a fund that exists: each term that it changes, against those that stood when it was submitted."""
    if OLD_AND_NEW not in proposal.payload:
        return []
    revision = DraftSubmission.objects.get(proposal=proposal).revision
    document = read_terms(
        InputFile(_TERMS_FILE, tomli_w.dumps(with_terms_for_paying(draft_document(revision))).encode())
    )
    fund, day = Fund.objects.get(code=document["code"]), date.fromisoformat(document["applies_from"])
    return changes_in_words(fund, document_on(fund, day, proposal.proposed_at), document)


def _old_and_new(revision: DraftRevision, heading: Heading) -> list[list[str]]:
    """A draft for a fund that exists takes the place of all its terms, so the reviewer sees what goes as well."""
    fund = Fund.objects.filter(code=heading.code).first()
    if fund is None or heading.applies_from is None:
        return []
    return [list(each) for each in amendment_of(fund, heading.applies_from, read_terms(_to_import(revision, heading)))]


def _to_import(revision: DraftRevision, heading: Heading) -> InputFile:
    return InputFile(f"{heading.code}.toml", tomli_w.dumps(with_terms_for_paying(draft_document(revision))).encode())


def _open_for_change(actor: Actor, agreement: Agreement) -> DraftRevision:
    actor.require(Right.OPERATE)
    lock(f"agreement:{agreement.pk}")
    state = state_of(agreement)
    if state == ReadingState.SUBMITTED:
        raise refusal(
            "the draft awaits a second person; have it rejected, or withdraw it, first",
            "草稿正待复核，请先驳回或撤回",
            code="submitted",
        )
    if state == ReadingState.CONFIRMED:
        raise refusal(
            "the draft has been confirmed; amend the fund's terms instead",
            "草稿已确认，请改为修订基金条款",
            code="confirmed",
        )
    return latest_revision(agreement)


def _checked(file: InputFile) -> Heading:
    if len(file.content) > MAX_TERMS_BYTES:
        raise file.refuse("terms have at most 1 MB", "条款不得超过 1 MB", code="too_large")
    document = read_terms(file)
    try:
        return resolved(document).heading
    except Refusal as refused:
        located = [replace(each, place=Place(file.name, line_of(file, each.field))) for each in refused.problems]
        raise Refusal(located) from refused


def _ready(revision: DraftRevision) -> Heading:
    heading = _checked(terms_file(revision))
    if placeholders := placeholders_in(flattened(draft_document(revision))):
        titles = joined((title_at(terms_shape(None, {}), key) for key in placeholders), zh="、")
        raise refusal(
            f"the text does not give {', '.join(placeholders)}; fill that in first",
            f"文本未载明{titles.zh}，请先补填",
            code="placeholder",
        )
    fund = Fund.objects.filter(code=heading.code).first()
    if fund and fund.manager.name_key != name_key(heading.manager):
        raise refusal(
            f"the code {heading.code} is that of another manager's fund",
            f"代码 {heading.code} 属于其他管理人的基金",
            code="exists",
        )
    if fund and heading.applies_from is None:
        raise refusal(
            f"fund {heading.code} exists; correct the code, or set `applies_from` to amend its terms from that day",
            f"基金 {heading.code} 已存在；请更正代码，或填写“适用起始日”以自该日起修订其条款",
            code="exists",
        )
    return heading
