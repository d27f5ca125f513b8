"""Each bank's own keys, so that its backup can carry them and open no other bank's data.

The first key signs, indexes and derives for as long as the bank lives. The newest one encrypts.
"""

import hmac
import os
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from cryptography.hazmat.primitives.keywrap import InvalidUnwrap, aes_key_unwrap, aes_key_wrap
from django.db import transaction
from django.db.models import QuerySet

from tuoguan.core.problems import Refusal, refusal
from tuoguan.foundation.keys.installation import first_register_key, known_register_keys, register_key
from tuoguan.foundation.keys.models import BankKey
from tuoguan.storage.isolation import current_schema
from tuoguan.storage.prepared import prepared

KEY_BYTES = 32


def bank_keys() -> list[bytes]:
    """The active bank's keys, oldest first. A missing or wrong `register_key` is refused."""
    if not (stored := _wrapped_keys()):
        raise wrong_key()
    return [_opened(bytes(wrapped)) for wrapped in stored]


@prepared
def _wrapped_keys() -> QuerySet[Any]:
    return BankKey.objects.order_by("generation").values_list("wrapped", flat=True)


def bank_key() -> bytes:
    return bank_keys()[0]


def new_key() -> bytes:
    return os.urandom(KEY_BYTES)


@transaction.atomic
def store_keys(keys: Sequence[bytes]) -> None:
    """Make these the bank's keys, wrapped (RFC 3394) under the present `register_key`."""
    wrapping = _wrapping_key(first_register_key())
    BankKey.objects.filter(generation__gt=len(keys)).delete()
    for generation, key in enumerate(keys, 1):
        BankKey.objects.update_or_create(generation=generation, defaults={"wrapped": aes_key_wrap(wrapping, key)})


def give_first_key(bank: object) -> None:
    store_keys([new_key()])


class Signer:
    """Signs what must not be written behind the product's back. Make one for many values."""

    def __init__(self, key: bytes | None = None) -> None:
        self._key = hmac.digest(key or bank_key(), b"sign", "sha256")

    def sign(self, *parts: object) -> str:
        return hmac.digest(self._key, "\n".join(map(str, parts)).encode(), "sha256").hex()

    def has_signed(self, signature: str, *parts: object) -> bool:
        return hmac.compare_digest(signature.encode(), self.sign(*parts).encode())


def wrong_key() -> Refusal:
    bank = current_schema().removeprefix("bank_")
    return refusal(
        f"register_key is not the key that the bank {bank} was written with: put the right one back. "
        "If it is lost, see `tuoguan key --help`",
        f"register_key 不是写入托管行 {bank} 时所用的密钥，请换回正确的密钥。如已遗失，请参阅 `tuoguan key --help`",
        code="wrong_key",
    )


def _opened(wrapped: bytes) -> bytes:
    with suppress(InvalidUnwrap):
        return aes_key_unwrap(_wrapping_key(register_key()), wrapped)
    for earlier in known_register_keys():  # during a rotation, or from a backup made before one
        with suppress(InvalidUnwrap):
            return aes_key_unwrap(_wrapping_key(earlier), wrapped)
    raise wrong_key()


@lru_cache(maxsize=8)
def _wrapping_key(secret: str) -> bytes:
    return HKDF(SHA256(), KEY_BYTES, salt=None, info=b"tuoguan/wrap").derive(secret.encode())
