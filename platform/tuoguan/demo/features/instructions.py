from decimal import Decimal

from tuoguan.accounting.books.states import close_of, state_of
from tuoguan.core.money import ZERO
from tuoguan.core.payments.life import PaymentState
from tuoguan.core.payments.projection import bank_cash
from tuoguan.core.payments.words import write_amount
from tuoguan.demo.steps import STEPS, DemoBank, Step
from tuoguan.foundation.approvals.services import decide
from tuoguan.payments.instructions.batches import make_batch, mark_sent
from tuoguan.payments.instructions.execution import execute
from tuoguan.payments.instructions.failures import propose_failure
from tuoguan.payments.instructions.review import approve
from tuoguan.payments.instructions.services import instruction_by_ref, submit

SENDER = "林晓"


def _send_instructions(demo: DemoBank) -> None:
    """One of each: paid, come back from the bank, returned, held, refused, to a wrong payee, awaiting a reviewer."""
    fund, day, first = demo.funds["mixed"], demo.last_day, demo.days[0]
    notices = [f"{each.code},{SENDER},{first},{first} 09:00,SQ-{each.code}" for each in demo.funds.values()]
    sent = [
        ("ZL001", "09:20", "年度审计费", "86000.00", "", "明衡会计师事务所"),
        ("ZL002", "09:45", "信息披露费", "120000.00", "壹万贰仟元整", "远见财经传媒有限公司"),
        ("ZL003", "10:10", "追加期货保证金", "480000000.00", "", "长汀期货有限公司"),
        ("ZL004", "10:30", "基金宣传推介费", "35000.00", "", "晴川广告有限公司"),
        ("ZL005", "15:40", "银行间账户维护费", "4500.00", "", "东篱登记结算有限公司"),
        ("ZL007", "09:30", "律师费", "24000.00", "", "清源律师事务所"),
        ("ZL008", "11:05", "支付赎回款", "300000.00", "", "某个人账户"),
    ]
    rows = [
        f"{ref},{fund.code},{SENDER},{day} {at},{purpose},{day},{amount},{words or write_amount(Decimal(amount))},CNY,"
        f"{payee},99000000000000{number},望江银行营业部"
        for number, (ref, at, purpose, amount, words, payee) in enumerate(sent)
    ]
    header = "ref,fund,sender,received_at,purpose,pay_date,amount,amount_in_words,currency,payee_name,payee_account"
    demo.load(
        authorisations="\n".join(["fund,sender,from,confirmed_at,notice", *notices]),
        instructions="\n".join([f"{header},payee_bank", *rows]),
    )
    for ref in ("ZL001", "ZL007"):
        paid = instruction_by_ref(demo.operator, fund, ref)
        approve(demo.reviewer, paid.pk)
        execute(demo.operator, paid.pk)
    mark_sent(demo.operator, make_batch(demo.operator).pk)
    came_back = propose_failure(demo.operator, paid.pk, PaymentState.RETURNED, "收款账户已销户")
    decide(demo.reviewer, came_back.pk, approve=True)


def _draw_on_the_credit_line(demo: DemoBank) -> None:
    """The QDII fund pays more dollars than it has, which leaves a shortfall on the board."""
    fund, day = demo.funds["qdii"], demo.last_day
    dollars = bank_cash(state_of(close_of(fund)).balances).get("USD", ZERO)
    elements = {
        "sender": SENDER,
        "received_at": f"{day} 10:00",
        "purpose": "追加期货保证金",
        "pay_date": day,
        "amount": dollars // 1000 * 1000 + 800_000,
        "currency": "USD",
        "use_credit": True,
        "payee_name": "NORTHGATE FUTURES LTD",
        "payee_account": "990000000000009",
        "payee_bank": "LARKFIELD BANK",
    }
    submit(demo.operator, fund, "ZL006", elements)


STEPS.add(Step(70, _send_instructions), Step(71, _draw_on_the_credit_line))
