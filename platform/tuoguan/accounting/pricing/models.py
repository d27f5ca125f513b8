from typing import ClassVar

from django.db import models

from tuoguan.foundation.market.models import InstrumentFact
from tuoguan.runtime.i18n import t
from tuoguan.storage.facts import Fact, FundFact
from tuoguan.storage.fields import ExactField
from tuoguan.storage.records import versioned_by


class DailyFigure(InstrumentFact):
    key_fields: ClassVar[tuple[str, ...]] = ("instrument", "date")

    date = models.DateField(t("date", "日期"), db_index=True)

    class Meta(InstrumentFact.Meta):
        abstract = True
        constraints = versioned_by("instrument", "date")


class VendorPrice(DailyFigure):
    is_stamped = True
    key_fields = ("instrument", "date", "vendor")

    full_price = ExactField(t("full price", "估值全价"))
    accrued = ExactField(t("accrued interest", "应计利息"), null=True, blank=True)
    vendor = models.CharField(t("vendor", "估值机构"), max_length=200, blank=True)

    class Meta(DailyFigure.Meta):
        verbose_name = t("vendor's price", "第三方估值")
        verbose_name_plural = t("vendors' prices", "第三方估值")
        constraints = versioned_by("instrument", "date", "vendor")
        indexes = [models.Index(fields=["vendor", "id"])]


class HeldFundNav(DailyFigure):
    is_stamped = True
    nav = ExactField(t("unit NAV", "单位净值"))

    class Meta(DailyFigure.Meta):
        verbose_name = t("NAV of a fund held", "所投基金净值")
        verbose_name_plural = t("NAVs of funds held", "所投基金净值")


class MoneyFundIncome(DailyFigure):
    income_per_10000 = ExactField(t("income for 10,000 units", "万份收益"))

    class Meta(DailyFigure.Meta):
        verbose_name = t("money fund's income", "货币基金万份收益")
        verbose_name_plural = t("money funds' income", "货币基金万份收益")


class LockUpDiscount(DailyFigure):
    discount = ExactField(t("discount", "流动性折扣"), null=True, blank=True)
    volatility = ExactField(t("yearly volatility", "年化波动率"), null=True, blank=True)
    dividend_yield = ExactField(t("dividend yield", "股利收益率"), null=True, blank=True)

    class Meta(DailyFigure.Meta):
        verbose_name = t("lock-up discount", "限售股折扣")
        verbose_name_plural = t("lock-up discounts", "限售股折扣")


class TradingHalt(InstrumentFact):
    is_stamped = True
    key_fields = ("instrument", "first_day")
    date_field = "first_day"

    first_day = models.DateField(t("halted from", "停牌起始日"))
    last_day = models.DateField(t("halted through", "停牌截止日"), null=True, blank=True)

    class Meta(InstrumentFact.Meta):
        verbose_name = t("trading halt", "停牌")
        verbose_name_plural = t("trading halts", "停牌")
        constraints = versioned_by("instrument", "first_day")


class PriceOverride(FundFact):
    """Stored only by a second person's approval. Of two in force, the one that began later applies."""

    key_fields = ("fund_id", "instrument", "first_day")
    date_field = "first_day"

    instrument = models.CharField(t("instrument", "证券代码"), max_length=64)
    first_day = models.DateField(t("from", "起始日"))
    last_day = models.DateField(t("through", "截止日"), null=True, blank=True)
    price = ExactField(t("agreed price", "调整价格"), null=True, blank=True)
    index = models.CharField(t("index", "参考指数"), max_length=64, blank=True)
    reason = models.TextField(t("reason", "理由"))
    proposed_by = models.TextField(t("entered by", "经办人"))
    approved_by = models.TextField(t("approved by", "复核人"))

    class Meta(FundFact.Meta):
        verbose_name = t("price override", "估值调整")
        verbose_name_plural = t("price overrides", "估值调整")
        constraints = [
            *versioned_by("fund", "instrument", "first_day"),
            models.CheckConstraint(
                condition=~models.Q(approved_by=models.F("proposed_by")), name="override_has_a_second_person"
            ),
        ]


class PluginCells(models.Model):
    """A row of a table that a plugin adds. All such tables share two models, so a plugin needs no migration."""

    table = models.CharField(t("table", "数据表"), max_length=30)
    date = models.DateField(t("date", "日期"))
    subject = models.CharField(t("subject", "对象"), max_length=500, blank=True)  # the cells of its key
    cells = models.JSONField(t("cells", "内容"))

    class Meta:
        abstract = True


class PluginRow(PluginCells, Fact):
    key_fields = ("table", "subject", "date")

    class Meta(Fact.Meta):
        verbose_name = t("row of a plugin's table", "插件市场数据")
        verbose_name_plural = t("plugins' market data", "插件市场数据")
        constraints = versioned_by("table", "subject", "date")


class FundPluginRow(PluginCells, FundFact):
    key_fields = ("fund_id", "table", "subject", "date")

    class Meta(FundFact.Meta):
        verbose_name = t("fund's row of a plugin's table", "插件基金数据")
        verbose_name_plural = t("plugins' data of funds", "插件基金数据")
        constraints = versioned_by("fund", "table", "subject", "date")
