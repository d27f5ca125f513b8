"""The signed hash chain over the audit trail: joining records to it, and checking it."""

import hashlib
import json
import logging
from collections.abc import Iterator
from datetime import UTC
from itertools import islice
from typing import Any

from django.db import connection, transaction
from django.db.models import Exists, OuterRef, QuerySet

from tuoguan.core.problems import Problem
from tuoguan.core.text import Text
from tuoguan.foundation.audit.models import AuditRecord, Head, Link, Unsealed
from tuoguan.foundation.keys.services import Signer
from tuoguan.storage.locks import lock
from tuoguan.storage.prepared import prepared

log = logging.getLogger(__name__)
CHUNK = 2000
_ANY_WAITING = "SELECT EXISTS (SELECT FROM audit_unsealed) OR EXISTS (SELECT FROM audit_fingerprint WHERE NOT counted)"
_JOIN = """
    WITH linked AS (
        INSERT INTO audit_link (position, record_id, digest)
        SELECT * FROM unnest(%(positions)s::bigint[], %(records)s::bigint[], %(digests)s::text[])
    ), sealed AS (
        DELETE FROM audit_unsealed WHERE record_id = ANY(%(records)s::bigint[])
    ), counted AS (
        UPDATE audit_fingerprint SET counted = true WHERE NOT counted RETURNING 1
    ) SELECT count(*) FROM counted
"""


def digest_of(record: AuditRecord, previous: str) -> str:
    at = record.at.astimezone(UTC).isoformat(timespec="microseconds")
    content = [previous, record.pk, at, record.actor, record.action, record.subject, record.detail]
    content += [record.address] if record.address else []  # an earlier release recorded none
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def head() -> Head:
    return next(iter(_heads()), None) or Head()


@prepared
def _heads() -> QuerySet[Head]:
    return Head.objects.order_by("pk")[:1]


def waiting_parts(record: AuditRecord) -> tuple[object, ...]:
    """What is signed of a record until it is in the chain."""
    return "record", digest_of(record, "")


def seal() -> None:
    """Join every committed record to the chain. It takes no other lock, so it can be in no deadlock.

    It signs nothing that was not signed before: a forged record stays outside, and a forged head stays unsigned.
    """
    with connection.cursor() as cursor:
        cursor.execute(_ANY_WAITING)
        if not cursor.fetchone()[0]:
            return
    with transaction.atomic(), connection.cursor() as cursor:
        lock("audit")
        signer, end = Signer(), head()
        was_signed = signer.has_signed(end.signature, *end.signed_parts)
        positions, records, digests = [], [], []
        for record, is_signed in _waiting(signer):
            if is_signed:
                end.position, end.digest = end.position + 1, digest_of(record, end.digest)
                positions.append(end.position)
                records.append(record.pk)
                digests.append(end.digest)
        cursor.execute(_JOIN, {"positions": positions, "records": records, "digests": digests})
        end.fingerprints += cursor.fetchone()[0]
        end.signature = signer.sign(*end.signed_parts) if was_signed else ""
        end.save()


def _waiting(signer: Signer) -> Iterator[tuple[AuditRecord, bool]]:
    signatures = dict(_unsealed())
    ids = sorted(signatures)
    for start in range(0, len(ids), CHUNK):
        for record in _records(ids[start : start + CHUNK]):
            yield record, signer.has_signed(signatures[record.pk], *waiting_parts(record))


@prepared
def _unsealed() -> QuerySet[Any]:
    return Unsealed.objects.values_list("pk", "signature")


@prepared
def _records(ids: list[int]) -> QuerySet[AuditRecord]:
    return AuditRecord.objects.filter(pk__any=ids).order_by("pk")


def log_head() -> None:
    """Write the head of the audit chain to the log.

    The log lies outside the database, so it can witness the chain: `tuoguan verify --head`.
    """
    seal()
    log.info("audit head", extra={"fields": {"head": str(head())}})


def fault(en: str, zh: str) -> Problem:
    return Problem(Text(en, zh), code="tampered")


def chain_faults() -> Iterator[Problem]:
    end, position, previous = head(), 0, ""
    links = Link.objects.order_by("position").iterator(CHUNK)
    while chunk := list(islice(links, CHUNK)):
        records = AuditRecord.objects.in_bulk([link.record_id for link in chunk])
        for link in chunk:
            yield from _link_faults(link, records.get(link.record_id), position, previous)
            position, previous = link.position, link.digest
    if (position, previous) != (end.position, end.digest):
        yield fault(
            f"the chain should end at link {end.position} as its head says, but ends otherwise at link {position}",
            f"审计链应止于第 {end.position} 环，实际止于第 {position} 环或内容不符",
        )
    signer = Signer()
    if not signer.has_signed(end.signature, *end.signed_parts):
        yield fault(
            "the chain is not signed with the bank's key, so it has been rewritten",
            "审计链未经本行密钥签名，已被重写",
        )
    yield from _stray_faults(signer)


def _link_faults(link: Link, record: AuditRecord | None, position: int, previous: str) -> Iterator[Problem]:
    if link.position != position + 1:
        yield fault(
            f"links {position + 1} to {link.position - 1} of the chain are missing",
            f"审计链第 {position + 1} 至 {link.position - 1} 环缺失",
        )
    if record is None:
        yield _missing(link.record_id)
    elif link.position == position + 1 and digest_of(record, previous) != link.digest:
        yield fault(
            f"audit record {record.pk} ({record.action}) has been edited",
            f"审计记录 {record.pk}（{record.action}）被改动",
        )


def _missing(record_id: int) -> Problem:
    return fault(f"audit record {record_id} is missing", f"审计记录 {record_id} 缺失")


def _stray_faults(signer: Signer) -> Iterator[Problem]:
    lost = Unsealed.objects.exclude(Exists(AuditRecord.objects.filter(pk=OuterRef("pk"))))
    yield from map(_missing, lost.values_list("pk", flat=True))
    placed = (Exists(model.objects.filter(record_id=OuterRef("pk"))) for model in (Link, Unsealed))
    outside = AuditRecord.objects.filter(*(~each for each in placed)).values_list("pk", flat=True)
    forged = (record.pk for record, is_signed in _waiting(signer) if not is_signed)
    for key in (*outside, *forged):
        yield fault(f"audit record {key} is not in the chain", f"审计记录 {key} 不在审计链中")


def anchor_faults(anchor: str) -> Iterator[Problem]:
    """An earlier head, kept outside the database, shows a chain that was rewritten whole."""
    position, _, digest = anchor.partition(":")
    if anchor != str(Head()) and not (
        position.isdecimal() and Link.objects.filter(position=int(position[:18]), digest=digest).exists()
    ):
        yield fault(f"the chain does not hold the earlier head {anchor}", f"审计链中没有此前的链头 {anchor}")
