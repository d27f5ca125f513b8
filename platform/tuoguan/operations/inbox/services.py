"""Import what has landed, and close the funds that are ready."""

import logging
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import timedelta
from pathlib import Path

from django.db import Error, transaction
from django.db.models import Q
from django.utils import timezone

from tuoguan.core.problems import Place, Problem, Refusal
from tuoguan.core.text import Text
from tuoguan.foundation import validation
from tuoguan.foundation.audit.models import AuditRecord
from tuoguan.foundation.audit.trail import record
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.intake.services import import_files
from tuoguan.operations.inbox import folder as disk
from tuoguan.operations.inbox.attention import to_look_at
from tuoguan.operations.inbox.models import InboxFile, InboxState
from tuoguan.operations.jobs.models import Job
from tuoguan.operations.jobs.services import start_close, start_closing_again
from tuoguan.readers.files import InputFile, open_file
from tuoguan.runtime.clock import today
from tuoguan.runtime.policy import RIGHTS, Actor, Right
from tuoguan.workflows.restatement.outdated import outdated_drafts

log = logging.getLogger(__name__)
INBOX = Actor("inbox:", RIGHTS["operator"])  # no user's name holds a colon
IN_USE_FOR = timedelta(days=1)
MAX_REASONS = 200
_NOT_WORTH_A_LOOK = ("late",)  # the inbox closes drafts again by itself, and the rest is listed as late facts


def watch_inbox() -> None:
    take_in()
    close_what_is_ready()


def take_in(quiet_seconds: float = disk.QUIET_SECONDS) -> list[InboxFile]:
    """Import every finished file. One in a folder named after a fund is that fund's, unless it says otherwise."""
    folder = disk.inbox_folder()
    with disk.sole_use(folder):
        if not (paths := disk.landed(folder, quiet_seconds)):
            return []
        codes = set(Fund.objects.values_list("code", flat=True))
        by_fund: dict[str, list[Path]] = defaultdict(list)
        for path in paths:
            first = path.relative_to(folder).parts[0]
            by_fund[first if first in codes else ""].append(path)
        return [taken for code, own in sorted(by_fund.items()) for taken in _take(folder, own, code or None)]


def _take(folder: Path, paths: Sequence[Path], fund: str | None) -> list[InboxFile]:
    """Together if they can be, since one may need another; else one by one, for as long as that gets any in."""
    taken, refused = _try(folder, paths, fund)
    if taken:
        return taken
    left, has_moved_on = dict.fromkeys(paths, refused), len(paths) > 1
    while has_moved_on:
        for path in list(left):
            done, left[path] = _try(folder, [path], fund)
            taken += done
        has_moved_on = not all(left.values())
        left = {path: problems for path, problems in left.items() if problems}
    return taken + _settle(folder, left, is_imported=False)


def _try(folder: Path, paths: Sequence[Path], fund: str | None) -> tuple[list[InboxFile], list[Problem]]:
    try:
        files = [InputFile(_name(folder, path), open_file(path).content) for path in paths]
        warnings = [
            each for each in import_files(INBOX, files, fund=fund).warnings if each.code not in _NOT_WORTH_A_LOOK
        ]
    except Refusal as refused:
        return [], refused.problems
    except Error:
        raise  # the database's fault and not the file's, so it stays for the next look
    except Exception as error:
        log.exception("a file in the inbox could not be read")
        return [], [
            Problem(
                Text(f"reading it raised {error!r}", f"读取时程序出错，请联系平台运维（{error!r}）"),
                Place(_name(folder, paths[0])),
                "internal",
            )
        ]
    own = _by_file(warnings, [file.name for file in files])
    return _settle(folder, dict(zip(paths, own, strict=True)), is_imported=True), []


def _by_file(warnings: Collection[Problem], names: Sequence[str]) -> list[list[Problem]]:
    """One that names none of the files goes with the first."""
    found: list[list[Problem]] = [[] for _ in names]
    for warning in warnings:
        found[next((at for at, name in enumerate(names) if warning.place.file.startswith(name)), 0)].append(warning)
    return found


def _name(folder: Path, path: Path) -> str:
    """A name that is not UTF-8 was most likely written on Chinese Windows."""
    raw = bytes(path.relative_to(folder))
    try:
        name = raw.decode()
    except UnicodeDecodeError:
        name = raw.decode("gb18030", "replace")
    return "".join(filter(str.isprintable, name))


def _settle(folder: Path, reasons: Mapping[Path, Sequence[Problem]], *, is_imported: bool) -> list[InboxFile]:
    """Recorded before they are moved: a file that is left behind is only imported again, which changes nothing."""
    kept = {path: found[:MAX_REASONS] for path, found in reasons.items()}
    taken = [
        InboxFile(
            name=_name(folder, path),
            state=(InboxState.WARNED if found else InboxState.IMPORTED) if is_imported else InboxState.SET_ASIDE,
            reasons=[[str(each), each.describe().zh] for each in found],
        )
        for path, found in kept.items()
    ]
    if is_imported:
        earlier = InboxFile.objects.filter(name__any=[each.name for each in taken], state=InboxState.SET_ASIDE)
        earlier.filter(dealt_with_by="").update(dealt_with_by=INBOX.name)
    InboxFile.objects.bulk_create(taken)
    for path, found in kept.items():
        disk.put_away(folder, path, disk.IMPORTED if is_imported else disk.SET_ASIDE, found)
    return taken


def close_what_is_ready() -> Job | None:
    """While the inbox is in use, each import, by any route, is followed by one close of the ready funds."""
    if not InboxFile.objects.filter(taken_at__gte=timezone.now() - IN_USE_FOR).exists():
        return None
    with disk.sole_use(disk.inbox_folder()):
        last_job = Job.objects.filter(started_by=INBOX.name).order_by("pk").last()
        last = (
            AuditRecord.objects.filter(Q(action__startswith="files.") | Q(actor=INBOX.name, action="job.close_started"))
            .order_by("pk")
            .last()
        )
        if last is None or not last.action.startswith("files.") or (last_job and not last_job.finished):
            return None
        if outdated := outdated_drafts(INBOX):
            start_closing_again(INBOX, outdated, "late facts")
        return start_close(INBOX, today(), ready_only=True)


@transaction.atomic
def mark_dealt_with(actor: Actor, file_id: int) -> InboxFile:
    actor.require(Right.OPERATE)
    file = validation.found(to_look_at(actor), actor, file_id)
    file.dealt_with_by = actor.name
    file.save(update_fields=["dealt_with_by"])
    record(actor, "inbox.done", file)
    return file
