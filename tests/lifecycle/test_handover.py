import io
import json
import random
import re
import zipfile
from dataclasses import replace
from decimal import Decimal as D

import pytest
from django_tenants.utils import tenant_context

from tests.support.books import (
    AUDITOR,
    OPERATOR,
    OTHER_MANAGER,
    REVIEWER,
    close,
    exported,
    load,
    manager_actor,
    take_on,
)
from tests.support.duties import approve, day, fund, invested_fund, refused
from tests.support.shared import SHARED, needs_shared
from tuoguan.accounting.books.states import close_of
from tuoguan.core.facts import VoucherLine
from tuoguan.core.problems import Refusal
from tuoguan.foundation.approvals.models import Proposal
from tuoguan.foundation.documents.services import upload
from tuoguan.foundation.documents.store import content_of
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.intake.services import import_files, preview_import
from tuoguan.foundation.market.models import Price
from tuoguan.oversight.holders import access
from tuoguan.oversight.holders.models import HolderRegister, RegisterAccess
from tuoguan.oversight.lifecycle.services import propose_step
from tuoguan.oversight.lifecycle.steps.replacement import ChangeCustodian
from tuoguan.readers.files import InputFile, open_paths
from tuoguan.workflows.handover import package
from tuoguan.workflows.handover.packing import pack
from tuoguan.workflows.vouchers.services import propose_voucher

SUCCESSOR = "乙银行股份有限公司"
TRADES = """
    ref,fund,trade_date,instrument,side,quantity,price,fees
    1,000001,2025-03-31,000002.SZ,buy,1000,20.10,5.00
    2,000001,2025-04-01,600001.SH,sell,20000,10.40,7.00
"""
NEXT_DAY = "date,instrument,price,accrued\n2025-04-01,600001.SH,10.37,\n2025-04-01,240001.IB,100.20,0.31"


@pytest.fixture
def held(bank):
    """Closed through March, with fees owed, a trade unsettled and another still to come."""
    invested_fund("2025-03-27", fees=("1%", "0.2%"), more='[interest]\nbank = "0.35%"')
    invested_fund("2025-03-27", "000002", manager=OTHER_MANAGER)
    load(trades=TRADES, register="fund,date,holder,id_number,units\n000001,2025-03-31,张示例,E12345678,10000000.00")
    upload(OPERATOR, InputFile("合同.txt", "基金合同".encode()), "contract", fund())
    close("2025-03-31")


def hand_over():
    last = close_of(fund())
    step = ChangeCustodian(last.date, SUCCESSOR, last.date, D(1), D(1), last.total_assets, last.net_assets)
    approve(propose_step(OPERATOR, fund(), step))


def packed(code="000001"):
    return InputFile("handover.zip", pack(OPERATOR, fund(code)))


def members(file):
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewritten(file, name, change):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for member, content in members(file).items():
            archive.writestr(member, change(content) if member == name else content)
    return InputFile(file.name, stream.getvalue())


def figures(code, on):
    holdings = [
        (r["instrument"], r["quantity"], r["cost"], r["value"], r["interest"]) for r in exported("holdings", fund=code)
    ]
    return exported("nav", fund=code, date=on), holdings, close_of(fund(code)).total_assets


def test_the_next_bank_takes_the_fund_on_at_the_same_nav_and_closes_the_next_day_alike(held, other_bank):
    trial, agreed = packed(), figures("000001", "2025-03-31")
    load(prices=NEXT_DAY)
    close("2025-04-01")
    expected = figures("000001", "2025-04-01")
    with tenant_context(other_bank):
        through_the_admin = replace(OPERATOR, needs_second=True)  # the agreed figures are the check, so nothing waits
        assert "trial package" in str(import_files(through_the_admin, [trial]).warnings[0])
        assert figures("000001", "2025-03-31") == agreed
        load(prices=NEXT_DAY)
        close("2025-04-01")
        assert figures("000001", "2025-04-01") == expected != agreed


def test_the_record_goes_with_the_fund_and_the_old_bank_closes_it_no_more(held, other_bank):
    assert not [name for name in members(packed()) if name.startswith("registers/")]
    hand_over()
    close("2025-04-01")
    assert (close_of(fund()).date, close_of(fund("000002")).date) == (day("2025-03-31"), day("2025-04-01"))
    file = packed()
    inside = members(file)
    assert len(inside["record/tables/books.close.jsonl"].splitlines()) == 3
    assert not any(
        OTHER_MANAGER.encode() in content or re.search(rb"\b000002,", content) for content in inside.values()
    )
    assert RegisterAccess.objects.latest("pk").access == "handed_over"
    with tenant_context(other_bank):
        assert preview_import(OPERATOR, [file]).problems == []
        assert not Fund.objects.exists()
        assert import_files(OPERATOR, [file]).warnings == []
        assert import_files(OPERATOR, [file]).stored["handover"].unchanged == 1
        assert content_of(fund().documents.get(kind="contract").versions.get()) == "基金合同".encode()
        register = HolderRegister.objects.get(status="tied")
        [holder] = access.list_holders(OPERATOR, register.pk)
        assert access.reveal_holder(REVIEWER, register.pk, holder.number, "test").id_number == "E12345678"
        assert len(exported("duties", due="2025-04-22")) == 1
        assert b"E12345678" not in content_of(fund().documents.get(kind="handover").versions.get())


def test_vouchers_that_no_close_has_booked_wait_for_approval_at_the_next_bank(bank, other_bank):
    def charge(on, amount, currency="CNY"):
        lines = [VoucherLine("6605", D(amount), "", currency), VoucherLine("2241", -D(amount), "", currency)]
        approve(propose_voucher(OPERATOR, fund(), day(on), "费用", lines))

    take_on()
    load(fx="date,currency,rate\n2025-03-03,USD,7")
    charge("2025-03-04", 1)
    close("2025-03-04")
    charge("2025-03-04", 20)
    charge("2025-03-06", 100, "USD")
    file = packed()
    with tenant_context(other_bank):
        told = [each.message for each in import_files(OPERATOR, [file]).warnings if "voucher" in each.message]
        assert [message[-10:] for message in told] == ["2025-03-05", "2025-03-06"]
        for proposal in Proposal.objects.order_by("pk"):
            approve(proposal)
        close("2025-03-06")
        assert close_of(fund()).net_assets == 10_000_000 - 721


def test_the_next_banks_own_prices_stand(held, other_bank):
    file = packed()
    with tenant_context(other_bank):
        load(instruments="instrument,kind\n600001.SH,stock", prices="date,instrument,price\n2025-03-03,600001.SH,9.99")
        import_files(OPERATOR, [file])
        assert Price.objects.get(instrument="600001.SH").price == D("9.99")


def test_a_package_that_is_altered_newer_or_of_a_running_fund_is_refused_whole(held, other_bank):
    file = packed()

    def manifest(**changes):
        return rewritten(file, package.MANIFEST, lambda written: json.dumps(json.loads(written) | changes))

    with refused("wrong_state"):
        import_files(OPERATOR, [file])
    for actor in (manager_actor(), AUDITOR):
        with refused("forbidden"):
            pack(actor, fund())
    with tenant_context(other_bank):
        for bad, cause in [
            (rewritten(file, "facts/opening.csv", lambda content: content + b" "), "does not match its SHA-256"),
            (manifest(version=2), "format version 2"),
            (manifest(net_assets="1.00"), "differ from the agreed"),
            (manifest(date="soon"), "tuoguan-handover.json date"),
        ]:
            with refused(match=cause):
                import_files(OPERATOR, [bad])
        assert not Fund.objects.exists()


def test_any_damage_ends_in_a_package_or_a_located_refusal():
    writer, chance, outcomes = package.PackageWriter(), random.Random(8), set()
    writer.add("terms/a.toml", b'code = "1"' * 20)
    figures = {"total_assets": 1, "net_assets": 1, "classes": {}, "custodian": "甲", "successor": ""}
    sound = writer.finish(package.Manifest(format=package.FORMAT, version=1, fund="1", date="2025-03-31", **figures))
    for _ in range(1000):
        content = bytearray(sound)
        content[chance.randrange(len(content))] = chance.randrange(256)
        try:
            outcomes.add(package.Package(InputFile("h.zip", bytes(content))).member("terms/a.toml").content)
        except Refusal as error:
            outcomes.add(error.problems[0].place.file)
    assert outcomes == {b'code = "1"' * 20, "h.zip"}


@needs_shared
def test_every_type_of_fund_carries_on_alike(bank, other_bank):
    import_files(OPERATOR, open_paths([SHARED / "cases" / "national-day" / "input"]))
    close("2024-09-24")
    codes = list(Fund.objects.values_list("code", flat=True))
    files = [packed(code) for code in codes]
    close("2024-09-27")
    expected = [figures(code, "2024-09-27") for code in codes]
    with tenant_context(other_bank):
        import_files(OPERATOR, files)
        close("2024-09-27")
        assert [figures(code, "2024-09-27") for code in codes] == expected
