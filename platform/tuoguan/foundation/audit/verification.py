"""Prove a bank's records. The proofs are listed in `wiring/proofs.py`."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import islice

from django.db import IntegrityError, connection, transaction

from tuoguan.core.problems import Problem, refusal
from tuoguan.foundation.audit.chain import anchor_faults, head, seal
from tuoguan.foundation.keys.services import bank_key
from tuoguan.runtime.discovery import Contributions
from tuoguan.runtime.policy import Actor, Right

MAX_FAULTS = 1000


@dataclass(frozen=True, slots=True)
class Proof:
    name: str
    run: Callable[[], Iterable[Problem]]  # the faults found


PROOFS = Contributions(Proof, key=lambda proof: proof.name, wiring="proofs")


@dataclass(frozen=True, slots=True)
class Verification:
    faults: Mapping[str, Sequence[Problem]]  # by proof
    head: str

    @property
    def problems(self) -> list[Problem]:
        return [problem for found in self.faults.values() for problem in found]


def verify(actor: Actor, anchor: str | None = None, progress: Callable[[str], None] = lambda _: None) -> Verification:
    actor.require(Right.READ)
    if actor.manager_id is not None:
        raise refusal("this is for the bank's staff", "仅限托管行人员", code="forbidden")
    bank_key()  # without the right key nothing can be proved
    proofs = list(PROOFS)
    if anchor:
        proofs.append(Proof("earlier head", lambda: anchor_faults(anchor)))
    with suppress(IntegrityError):  # a chain too damaged to take new links; the proofs say how
        seal()
    faults = {}
    with _one_snapshot():
        for proof in proofs:
            progress(proof.name)
            faults[proof.name] = list(islice(proof.run(), MAX_FAULTS))
        return Verification(faults, str(head()))


@contextmanager
def _one_snapshot() -> Iterator[None]:
    """So that work committed meanwhile is seen whole or not at all."""
    is_outermost = not connection.in_atomic_block
    with transaction.atomic():
        if is_outermost:
            connection.connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield
