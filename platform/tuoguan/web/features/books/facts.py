"""What happened to the funds, as users supplied it."""

from typing import Any

from tuoguan.accounting.books.models import Confirmation, JournalLine, OpeningBalance, Payment, Remittance, Trade
from tuoguan.core.text import Text
from tuoguan.core.venues import venue_title
from tuoguan.runtime.policy import Actor
from tuoguan.web.kit import Block, RecordAdmin, column, records_table, register


class BookedFactAdmin(RecordAdmin):
    section = "facts"
    empty = Text("None yet. Import a file, or enter a row by hand.", "暂无记录。请导入文件或手工录入。")

    def blocks(self, actor: Actor, record: Any) -> list[Block]:
        since = getattr(record, record.date_field)
        lines = JournalLine.objects.filter(
            close__fund=record.fund_id, close__date__gte=since, source=f"{self.opts.model_name}:{record.pk}"
        )
        unbooked = Text("No closed day has booked this version.", "此版本尚未入账。")
        return [records_table(actor, lines.order_by("pk"), without=["close__fund", "origin"], empty=unbooked)]


@register(Trade)
class TradeAdmin(BookedFactAdmin):
    order = 50
    list_display = ["ref", "fund", "trade_date", "instrument", "side", "quantity", "price", "fees", "settle_date"]
    list_filter = ["trade_date", "side"]


@register(Confirmation)
class ConfirmationAdmin(BookedFactAdmin):
    order = 55
    list_display = ["ref", "fund", "share_class", "kind", "trade_date", "confirm_date", "units", "amount"]


@register(Payment)
class PaymentAdmin(BookedFactAdmin):
    order = 60
    list_display = ["ref", "fund", "date", "kind", "share_class", "currency", "amount"]


@register(Remittance)
class RemittanceAdmin(BookedFactAdmin):
    order = 62
    worded = {"venue": lambda paid: venue_title(paid.venue)}
    list_display = ["ref", "fund", "date", "place", "due", "deal", "currency", "amount"]
    empty = Text("None yet. Executed instructions and statements make them.", "暂无记录。由已执行的指令和对账单生成。")

    @column(Text("Venue", "交收场所"), "venue")
    def place(self, paid: Remittance) -> str:
        return venue_title(paid.venue)


@register(OpeningBalance)
class OpeningBalanceAdmin(RecordAdmin):
    section, order = "facts", 70
    list_display = ["item", "fund", "date", "instrument", "share_class", "account", "currency", "quantity", "amount"]
    empty = BookedFactAdmin.empty
