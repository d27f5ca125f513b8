from decimal import Decimal

from tuoguan.accounting.books.models import Holding
from tuoguan.core.calendars import DAY
from tuoguan.demo.steps import STEPS, DemoBank, Step
from tuoguan.foundation.approvals.services import decide
from tuoguan.foundation.funds.defaults import confirm_defaults, supplied_terms
from tuoguan.foundation.intake.services import enter_rows
from tuoguan.oversight.supervision import workflow
from tuoguan.oversight.supervision.consents import ask_consent
from tuoguan.oversight.supervision.issuers import confirm_issuer, merge_issuer
from tuoguan.oversight.supervision.lists import awaiting_confirmation, confirm_members
from tuoguan.oversight.supervision.models import Breach
from tuoguan.runtime.policy import RIGHTS, Actor


def _follow_up_breaches(demo: DemoBank) -> None:
    """The equity fund's have had notice, reply and re-check. The mixed fund's waits, and rests on a default."""
    breaches = Breach.objects.filter(fund=demo.funds["equity_sector"], withdrawn=False).order_by("opened", "pk")
    for breach in breaches[:2]:
        supplied = supplied_terms(demo.operator, breach.fund)
        confirm_defaults(demo.operator, breach.fund, {each.term: each.usual_clause for each in supplied})
        workflow.send_notice(demo.operator, breach.pk, day=breach.opened)
        answer = "因市场波动及交易安排所致，我司将尽快调整至约定比例以内。"
        workflow.record_reply(demo.operator, breach.pk, answer, breach.deadline or demo.last_day, day=breach.opened)
        workflow.recheck(demo.operator, breach.pk, day=demo.last_day)


def _prepare_tomorrow(demo: DemoBank) -> None:
    """Inputs dated after the last close, so that no closed day needs restating."""
    fund, day = demo.funds["mixed"], demo.last_day + DAY
    stock = Holding.objects.filter(close__fund=fund, instrument__endswith=".SH").latest("instrument").instrument
    asked = ask_consent(
        demo.operator, fund, stock, "buy", day, day + 14 * DAY, "关联方承销，按市场价格认购", Decimal(100_000)
    )
    decide(demo.reviewer, asked.pk, approve=True)
    demo.load(
        bids=f"ref,fund,bid_date,instrument,quantity,price,offering\nB1,{fund.code},{day},609101.SH,2000000,16.80,40000000",
        lent=f"ref,fund,instrument,quantity,lent_on,due_back\nL1,{fund.code},{stock},1000,{day},{day + 7 * DAY}",
        locked=f"fund,instrument,locked_quantity,from,through\n{fund.code},{stock},1000,{day},{day + 180 * DAY}",
        papers=f"fund,instrument,papers_received\n{fund.code},{stock},{day}",
        institutions=f"institution,as_of,custody_licence\n平湖银行股份有限公司,{day},yes",
        elsewhere=f"manager,as_of,portfolio,instrument,quantity\n{fund.manager.name},{day},open_fund,{stock},3000000",
    )
    manager = Actor(fund.manager.name, RIGHTS["manager"], fund.manager_id)
    rows = [
        {"fund": fund.code, "list": "counterparties", "member": name, "from": day}
        for name in ("平湖银行股份有限公司", "砚溪证券股份有限公司")
    ]
    enter_rows(manager, "lists", rows, "交易对手名单")
    confirm_members(demo.operator, list(awaiting_confirmation(demo.operator).order_by("pk")[:1]))


def _keep_the_issuer_master(demo: DemoBank) -> None:
    """A bank with a branch, an alias and a rating; and a Hong Kong share whose issuer is a guess, with a suggestion."""
    bank, day = "平湖银行股份有限公司", demo.last_day + DAY
    confirm_issuer(demo.operator, bank, parent="平湖金融控股有限公司")
    merge_issuer(demo.operator, "平湖银行", bank)
    merge_issuer(demo.operator, "平湖银行资金营运中心", bank, as_branch=True)
    demo.load(
        rated=f"institution,as_of,issuer_rating\n{bank},{day},AAA",
        guessed="instrument,name,kind,issuer,issuer_guessed\n09931.HK,新程科技,connect_stock,新程科技,yes",
    )


STEPS.add(Step(20, _follow_up_breaches), Step(21, _prepare_tomorrow), Step(22, _keep_the_issuer_master))
