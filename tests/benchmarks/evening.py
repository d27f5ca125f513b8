"""A whole evening of 1,500 funds, from files in the inbox to NAVs that await confirmation; then one wrong price.

Each fund's trades and bank balances come in files of their own, and each manager's NAVs and confirmations in one each.
"""

from collections import defaultdict
from decimal import Decimal

from django.db import transaction
from django.db.models import Count

from tests.benchmarks.baseline import bare_copy, last_ids
from tests.benchmarks.harness import SCRATCH, SMALL, TUOGUAN, enter_new_bank, measured
from tests.support.books import OPERATOR
from tests.support.synthetic import SyntheticBank, as_files, write_files
from tuoguan.accounting.books.models import ClassNav, Close, Holding
from tuoguan.accounting.books.states import balances_of
from tuoguan.accounting.reviews.models import Review
from tuoguan.core import chart
from tuoguan.foundation.intake.services import import_files
from tuoguan.operations.inbox.folder import inbox_folder
from tuoguan.operations.inbox.models import InboxFile
from tuoguan.payments.reconciliation.models import Break
from tuoguan.readers.files import InputFile
from tuoguan.workflows.closing.services import close_funds
from tuoguan.workflows.restatement.models import LateFact

BANK = ("--tenant", "big")


def number_of(fund, currency):
    return f"{fund}{currency}"


def open_accounts(source):
    rows = [
        {"fund": fund, "kind": kind, "number": number_of(fund, currency), "currency": currency, "opened": source.day}
        for fund, type in source.codes.items()
        for kind, currency in (("custody", "CNY"), ("overseas_cash", "USD"))
        if currency == "CNY" or type == "qdii"
    ]
    import_files(OPERATOR, as_files({"accounts": rows}))


@transaction.atomic
def what_others_will_say(tables, day):
    """The managers' NAVs and the bank's balances, which are learnt by closing the day and rolling it back."""
    import_files(OPERATOR, as_files(tables))
    close_funds(OPERATOR, day)
    navs = ClassNav.objects.filter(close__date=day).values_list("close__fund__code", "share_class", "unit_nav")
    said = {
        "manager_nav": [{"fund": fund, "class": name, "date": day, "unit_nav": nav} for fund, name, nav in navs],
        "bank_statement": [
            {"fund": close.fund.code, "account": number_of(close.fund.code, slot.currency), "date": day}
            | {"currency": slot.currency, "balance": balance.amount}
            for close in Close.objects.filter(date=day).select_related("fund")
            for slot, balance in balances_of(close).items()
            if slot.account == chart.BANK
        ],
    }
    transaction.set_rollback(True)
    return said


def by_sender(tables, source):
    parts = defaultdict(list)
    for table, rows in tables.items():
        for row in rows:
            sender = row.get("fund", "")
            if table in ("manager_nav", "registrar"):
                sender = (int(sender) - 1) // source.funds_per_manager
            parts[table, sender].append(row)
    return [
        InputFile(f"{table}-{sender}.csv", as_files({table: rows})[0].content)
        for (table, sender), rows in parts.items()
    ]


def evening(source):
    tables = source.next_day()
    files = by_sender(tables | what_others_will_say(tables, source.day), source)
    write_files(inbox_folder(), files)
    before = last_ids()
    taken = measured(*TUOGUAN, "inbox", "--take", *BANK)
    closed = measured(*TUOGUAN, "close", "--through", source.day, "--ready-only", *BANK)
    copied, whole = bare_copy(before), taken.seconds + closed.seconds
    assert set(InboxFile.objects.values_list("state", flat=True)) == {"imported"}
    assert Review.objects.filter(date=source.day, status="agreed").count() == 2 * source.funds
    assert not Break.objects.exists()
    print(f"inbox --take, {len(files):,} files   {taken}\nclose --ready-only          {closed}")
    print(
        f"{2 * source.funds:,} NAVs await confirmation after {whole:.1f} s; "
        f"bare COPY of the {copied.rows:,} rows {copied.seconds:.1f} s: {whole / copied.seconds:.1f}×"
    )
    return closed


def correct_prices(source, codes):
    """Returns the number of funds that hold them, and the seconds that each step took."""
    rows = [
        {"date": source.day, "instrument": code, "price": source.price[code] + Decimal("0.01")}
        | {"accrued": source.accrued[code]}
        for code in codes
    ]
    steps = [measured(*TUOGUAN, "import", write_files(SCRATCH / codes[0], as_files({"prices": rows})), *BANK)]
    funds = set(LateFact.objects.filter(settled_at=None).values_list("fund__code", flat=True))
    named = [word for fund in funds for word in ("--fund", fund)]
    steps.append(measured(*TUOGUAN, "reopen", "--from", source.day, *named, *BANK))
    steps.append(measured(*TUOGUAN, "close", "--through", source.day, *BANK))
    assert not LateFact.objects.filter(settled_at=None).exists()
    return len(funds), [step.seconds for step in steps]


def main():
    source = SyntheticBank(funds=150 if SMALL else 1500, holdings=200, trades=20)
    enter_new_bank("big", source)
    open_accounts(source)
    print(f"{source.funds:,} funds of five types × {source.holdings} holdings × {source.trades} trades")
    whole_bank = evening(source)

    held = Holding.objects.filter(close__date=source.day).values_list("instrument").annotate(holders=Count("close"))
    ranked = [code for code, _ in held.order_by("holders", "instrument")]
    print(f"one price is corrected, and its funds reopened and closed; the whole close took {whole_bank.seconds:.1f} s")
    print(f"   0 funds   close {measured(*TUOGUAN, 'close', '--through', source.day, *BANK).seconds:.1f} s")
    of_funds = [code for code in ranked if source.kind[code] == "fund"]  # whose values a manager rule adds up
    others = [code for code in ranked if source.kind[code] != "fund"]
    for codes in (others[:1], others[len(others) // 2 :][:1], others[-1:], others[-4:-1], of_funds[-1:]):
        funds, (imported, reopened, closed) = correct_prices(source, codes)
        steps = f"import {imported:.1f} s   reopen {reopened:.1f} s   close {closed:.1f} s"
        print(f"{funds:4} funds   {steps}   {', '.join(source.kind[code] for code in codes)}")


if __name__ == "__main__":
    main()
