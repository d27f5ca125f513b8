"""What `verify` checks."""

from tuoguan.accounting.books.fingerprints import fingerprint_faults
from tuoguan.accounting.books.ledger_proof import ledger_faults
from tuoguan.foundation.audit.chain import chain_faults
from tuoguan.foundation.audit.rows import row_faults
from tuoguan.foundation.audit.verification import PROOFS, Proof
from tuoguan.foundation.documents.proofs import altered_files
from tuoguan.payments.instructions.proofs import unbooked_payments
from tuoguan.storage.guards import guard_faults

PROOFS.add(
    Proof("audit trail", chain_faults),
    Proof("closed days", fingerprint_faults),
    Proof("ledger", ledger_faults),
    Proof("documents", altered_files),
    Proof("instructions", unbooked_payments),
    Proof("facts and holdings", row_faults),
    Proof("guards", guard_faults),
)
