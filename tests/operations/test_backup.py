import json
import os
import subprocess
import sys
from datetime import date
from zipfile import ZipFile

import pytest
from django.db import DatabaseError, transaction
from django_tenants.utils import tenant_context

from tests.support.books import ADMINISTRATOR, OPERATOR, close, exported, take_on
from tests.support.figures import figures
from tests.support.long import long
from tuoguan.accounting.books.models import Close
from tuoguan.core.problems import Refusal
from tuoguan.demo.building import fill_bank
from tuoguan.foundation.documents.models import DocumentVersion
from tuoguan.foundation.documents.store import content_of
from tuoguan.foundation.keys.services import bank_key
from tuoguan.operations.backup import back_up
from tuoguan.operations.restore import restore
from tuoguan_tenants.models import Bank


def rewritten(path, change):
    copy = path.with_name("changed.zip")
    with ZipFile(path) as source, ZipFile(copy, "w") as target:
        for name in source.namelist():
            if (content := change(name, source.read(name))) is not None:
                target.writestr(name, content)
    return copy


def with_manifest(**changes):
    return lambda name, content: json.dumps(json.loads(content) | changes) if name == "manifest.json" else content


def documents():
    return {version.pk: content_of(version) for version in DocumentVersion.objects.all()}


def test_a_bank_comes_back_whole_under_another_code_and_carries_on(committing, tmp_path, monkeypatch):
    fill_bank(last_day=date(2025, 3, 14))
    before = figures(), documents(), bank_key()
    made = back_up(ADMINISTRATOR, tmp_path / "alpha.zip")
    assert (tmp_path / "alpha.zip").stat().st_mode & 0o777 == 0o600
    monkeypatch.setenv("TUOGUAN_REGISTER_KEY", "another installation's")

    with tenant_context(restore(ADMINISTRATOR, tmp_path / "alpha.zip", "copy")):
        assert (figures(), documents(), bank_key()) == before
        again = back_up(ADMINISTRATOR, tmp_path / "copy.zip")
        assert {name for name, table in made.tables.items() if again.tables[name] != table} <= {
            name for name in made.tables if name.startswith("audit_")
        }
        with pytest.raises(DatabaseError, match="not allowed"), transaction.atomic():
            Close.objects.update(net_assets=0)
        close("2025-03-17", "900003")
    committing.tuoguan("verify", "--tenant", "copy")


@long
def test_from_the_embedded_database_to_an_outside_one(committing, tmp_path):
    """The commands see the tests' server only through DATABASE_URL, and have a home of their own."""
    take_on()
    close("2025-03-05")
    committing.tuoguan("backup", "--tenant", "alpha", tmp_path / "first.zip")
    embedded = os.environ | {"TUOGUAN_HOME": str(tmp_path / "embedded")}
    outside = committing.env | {"TUOGUAN_HOME": str(tmp_path / "outside"), "TUOGUAN_REGISTER_KEY": "its own"}

    for env, *words in [
        (embedded, "restore", tmp_path / "first.zip", "--tenant", "moved"),
        (embedded, "backup", "--tenant", "moved", "-o", tmp_path / "second.zip"),
        (outside, "restore", tmp_path / "second.zip"),
        (outside, "verify", "--tenant", "moved"),
    ]:
        done = subprocess.run([sys.executable, "-m", "tuoguan", *words], env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    navs = exported("nav")
    with tenant_context(Bank.objects.get(code="moved")):
        assert exported("nav") == navs


def test_what_cannot_be_restored_is_refused_and_leaves_no_bank(committing, tmp_path):
    take_on()
    close("2025-03-04")
    path = tmp_path / "alpha.zip"
    back_up(ADMINISTRATOR, path, with_key=False)
    (tmp_path / "cut.zip").write_bytes(path.read_bytes()[:-200])

    for damaged, words in [
        (lambda: tmp_path / "cut.zip", "not a whole backup"),
        (
            lambda: rewritten(path, lambda name, data: b"" if name == "tables/books_holdingpack" else data),
            "should have 2",
        ),
        (lambda: rewritten(path, with_manifest(format=99)), "later release"),
        (lambda: rewritten(path, with_manifest(files=["../outside"])), "cannot name a stored file"),
    ]:
        with pytest.raises(Refusal, match=words):
            restore(ADMINISTRATOR, damaged(), "copy")
    assert not Bank.objects.filter(code="copy").exists()
    with pytest.raises(Refusal, match="exists already"):
        restore(ADMINISTRATOR, path)
    with pytest.raises(Refusal, match="exists already"):
        back_up(ADMINISTRATOR, path)
    with pytest.raises(Refusal, match="right"):
        back_up(OPERATOR, tmp_path / "other.zip")


def test_each_bank_has_a_key_of_its_own(bank, other_bank):
    ours = bank_key()
    with tenant_context(other_bank):
        assert bank_key() != ours
