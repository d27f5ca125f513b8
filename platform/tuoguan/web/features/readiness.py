import re
from datetime import date

from django import forms

from tuoguan.core.text import Text
from tuoguan.foundation.funds.terms import fund_by_code
from tuoguan.operations.inbox import services as inbox
from tuoguan.operations.inbox.attention import to_look_at
from tuoguan.operations.inbox.models import InboxFile, InboxState
from tuoguan.runtime.policy import Actor, Right, SecondPerson
from tuoguan.web import kit, offers
from tuoguan.web.screens.day import working_day
from tuoguan.workflows.readiness import services
from tuoguan.workflows.readiness.models import DailyFile, ExpectedFile, NoneToday

FUNDS_NAMED = 8
_AWAITED, _NONE_TODAY = Text("Awaited files", "未到文件"), Text("None today", "当日无数据")
_COLUMNS = [Text("File", "文件"), Text("From", "发送方"), Text("Day", "估值日"), Text("Funds", "基金"), ""]
_DAY = Text("Valuation day", "估值日")


def _row(group: services.AwaitedFrom) -> list[object]:
    codes = [fund.code for fund in group.funds]
    named = " ".join(codes[:FUNDS_NAMED]) + (f" … ({len(codes):,})" if len(codes) > FUNDS_NAMED else "")
    none = kit.page_url(
        "none-today", day=group.day, file=group.awaited.file, funds=" ".join(codes[:200]), next="/admin/"
    )
    return [
        group.awaited.file.label,
        group.awaited.sender,
        group.day,
        named,
        kit.Button(_NONE_TODAY, none, Right.SUBMIT),
    ]


def _show(actor: Actor, day: date | None) -> list[kit.Block]:
    groups = services.awaited_from_whom(actor, day or working_day(actor))
    return [
        kit.Table(
            _COLUMNS, [_row(group) for group in groups], _AWAITED, Text("Every file has come.", "文件均已到齐。")
        ),
        kit.Buttons([kit.Button(Text("What each fund expects", "设置每日应到文件"), kit.list_url(ExpectedFile))]),
    ]


def _say_none(actor: Actor, day: date, file: str, funds: str) -> None:
    chosen = [fund_by_code(actor, code) for code in re.findall(r"[^\s,，、;；]+", funds)]
    services.say_none_today(actor, day, [DailyFile(file)], chosen)


@kit.register(ExpectedFile)
class ExpectedFileAdmin(kit.RecordAdmin):
    list_display = ["fund", "file", "expected", "sender"]
    help = Text(
        "By default a fund waits for its prices, any exchange rates that it needs, its trades and the registrar's "
        "confirmations. A row here adds a file, takes one away, or names its sender.",
        "基金默认等待行情、所需汇率、交易和申赎确认。可在此增减应到文件，或登记发送方。",
    )


@kit.register(NoneToday)
class NoneTodayAdmin(kit.RecordAdmin):
    list_display = ["fund", "date", "file", "recorded_at"]


_DEALT_WITH = Text("Mark as dealt with", "标记为已处理")


def _deal_with(actor: Actor, file: InboxFile) -> object:
    return inbox.mark_dealt_with(actor, file.pk)


@kit.register(InboxFile)
class InboxFileAdmin(kit.RecordAdmin):
    section, order = "files", 12
    list_display = ["name", "state", "taken_at", "dealt_with_by"]
    list_filter = ["state"]
    tones = {InboxState.IMPORTED: "good", InboxState.WARNED: "warn", InboxState.SET_ASIDE: "bad"}
    empty = Text("Files that land in the bank's inbox folder appear here.", "放入本行收件目录的文件会显示在这里。")
    offers = [
        kit.RecordAction(
            "done",
            _DEALT_WITH,
            _deal_with,
            second_person=SecondPerson.NOT_NEEDED,
            when=lambda actor, file: to_look_at(actor).filter(pk=file.pk).exists(),
        ),
        kit.BulkAction("done-all", _DEALT_WITH, kit.one_by_one(_deal_with), second_person=SecondPerson.NOT_NEEDED),
    ]

    def blocks(self, actor: Actor, file: InboxFile) -> list[kit.Block]:
        return [kit.Table([Text("Cause", "原因")], [[cause] for cause in file.causes])] if file.causes else []


offers.PAGES.add(
    kit.Page(
        "awaited", _AWAITED, _show, {"day": forms.DateField(label=_DAY, required=False)}, section="files", order=11
    ),
    kit.ListAction(
        "none-today",
        _NONE_TODAY,
        _say_none,
        {
            "day": forms.DateField(label=_DAY),
            "file": forms.ChoiceField(label=Text("File", "文件"), choices=list(DailyFile.labels().items())),
            "funds": kit.LongTextField(label=Text("Codes of the funds", "基金代码")),
        },
        right=Right.SUBMIT,
        second_person=SecondPerson.NOT_NEEDED,
        help=Text(
            "Record the sender's word that it has nothing for these funds.", "登记发送方关于这些基金当日无数据的声明。"
        ),
    ),
)
offers.CARDS.add(
    kit.Card(
        _AWAITED,
        lambda actor: services.awaited_from_whom(actor, working_day(actor)),
        _COLUMNS,
        _row,
        more=lambda: kit.page_url("awaited"),
        order=5,
    )
)
