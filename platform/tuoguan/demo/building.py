"""Fill banks from the simulator's world, through the services that real files go through."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from django.db import transaction
from django_tenants.utils import tenant_context

from tuoguan.core.calendars import EXCHANGE
from tuoguan.core.problems import Refusal, refusal
from tuoguan.demo import features
from tuoguan.demo.funds import EVERY_TYPE, TROUBLED, WAITING, Profile
from tuoguan.demo.payments import pay_on_instructions
from tuoguan.demo.steps import STEPS, DemoBank
from tuoguan.demo.story import Story
from tuoguan.foundation.access.models import Membership
from tuoguan.foundation.access.users import create_user, new_password, set_password
from tuoguan.foundation.approvals.models import Proposal
from tuoguan.foundation.approvals.services import decide
from tuoguan.foundation.audit.models import AuditRecord
from tuoguan.foundation.audit.trail import record
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.intake.services import import_files
from tuoguan.foundation.market.calendars import load_calendars
from tuoguan.payments.instructions.payees import CONFIRMATION
from tuoguan.runtime.clock import today
from tuoguan.runtime.discovery import import_all
from tuoguan.runtime.policy import RIGHTS, Actor, console_actor
from tuoguan.storage.isolation import current_bank
from tuoguan.storage.upgrade import upgrade
from tuoguan.workflows.closing.services import close_funds
from tuoguan_tenants.models import Bank
from tuoguan_tenants.onboarding import create_bank, open_bank

BANKS = {"demo": ("青岚银行股份有限公司", 20), "demo-east": ("东屿银行股份有限公司", 5)}  # name, and days of history
USERS = {"admin": "administrator", "operator": "operator", "reviewer": "reviewer", "auditor": "auditor"}
_BUILT = "demo.built"

Progress = Callable[[str], None]


@dataclass(frozen=True, slots=True)
class SignIn:
    bank: Bank
    host: str
    password: str


def set_up_demo(progress: Progress) -> list[SignIn]:
    """Banks that an earlier run built are kept as they stand, and their users get a new password."""
    upgrade()
    password, found = new_password(), []
    for code, (name, days) in BANKS.items():
        with transaction.atomic():
            is_new = not Bank.objects.filter(code=code).exists()
            bank = create_bank(code, name) if is_new else open_bank(code)
            with tenant_context(bank):
                if is_new:
                    fill_bank(days, progress=progress, profiles=EVERY_TYPE if code == "demo" else TROUBLED)
                _set_users(password)
        found.append(SignIn(bank, str(bank.get_primary_domain()), password))
    return found


def _set_users(password: str) -> None:
    if not AuditRecord.objects.filter(action=_BUILT).exists():
        code = current_bank().code
        raise refusal(
            f"the bank {code} is not the demo's; run the demo with another TUOGUAN_HOME",
            f"托管行 {code} 不是演示数据，请使用另一个 TUOGUAN_HOME 运行演示",
            code="exists",
        )
    for username, role in USERS.items():
        if Membership.objects.filter(user__username=username).exists():
            set_password(console_actor(), username, password)
        else:
            create_user(console_actor(), username, role, password)


def fill_bank(
    length: int = 5,
    last_day: date | None = None,
    progress: Progress = lambda _: None,
    profiles: Sequence[Profile] = TROUBLED,
) -> DemoBank:
    """Give the active bank `length` trading days of history, at least 5, after the take-on."""
    bank, days = current_bank(), _days(length, last_day or today())
    operator, reviewer, administrator = (Actor(name, RIGHTS[USERS[name]]) for name in ("operator", "reviewer", "admin"))
    story = Story(days[0], days[-1], bank.name, profiles)
    _play(story, operator, reviewer, lambda step: progress(f"{bank.code}, {step}"))
    funds = {each.type.value: Fund.objects.get(code=each.code) for each in profiles if each != WAITING}
    demo = DemoBank(operator, reviewer, administrator, funds, days, story)
    import_all(features)
    for step in sorted(STEPS, key=lambda step: step.order):
        step.run(demo)
    record(console_actor(), _BUILT, bank.code)
    return demo


def _play(story: Story, operator: Actor, reviewer: Actor, progress: Progress) -> None:
    *_, eve, last_day = story.plan.days
    progress(str(story.plan.take_on))
    import_files(operator, story.take_on())
    for payee in Proposal.objects.filter(kind=CONFIRMATION).order_by("pk"):
        decide(reviewer, payee.pk, approve=True)
    import_files(operator, story.history())
    _close(operator, eve)
    progress(str(last_day))
    import_files(operator, story.last_morning())
    if bills := story.bills():
        pay_on_instructions(story.world, bills, operator, reviewer)
    import_files(operator, story.last_evening())
    _close(operator, last_day)


def _days(length: int, last_day: date) -> list[date]:
    exchange = load_calendars()[EXCHANGE]
    # Deadlines run on for months, and must stay within the calendar.
    last = exchange.previous_or_same(min(last_day, exchange.last - timedelta(days=200)))
    return [exchange.shift(last, -back) for back in range(length, -1, -1)]


def _close(operator: Actor, day: date) -> None:
    report = close_funds(operator, day)
    if any(failure.fund.code != WAITING.code for failure in report.failures.values()):
        raise Refusal(report.problems())
