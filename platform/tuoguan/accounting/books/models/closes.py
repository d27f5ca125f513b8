"""Each day as it was closed, and the ledger."""

import datetime
from decimal import Decimal

from django.db import models

from tuoguan.accounting.books.models.packs import HoldingPack, JournalPack
from tuoguan.runtime.i18n import t
from tuoguan.storage.fields import ExactField
from tuoguan.storage.packs import Packed
from tuoguan.storage.records import UNCHECKED, AppendOnly, Versioned, versioned_by


class Close(Versioned):
    manager_path = "fund__manager"

    fund = models.ForeignKey(
        "funds.Fund", models.PROTECT, related_name="closes", db_index=False, verbose_name=t("fund", "基金")
    )
    date = models.DateField(t("date", "估值日"), db_index=True)
    previous_date = models.DateField(t("previous valuation day", "上一估值日"), null=True)  # none at take-on
    total_assets = ExactField(t("total assets", "资产总值"))
    liabilities = ExactField(t("liabilities", "负债"))
    net_assets = ExactField(t("net assets", "资产净值"))
    balances = models.JSONField(t("balances", "余额"))
    ledger = models.JSONField(t("trial balance", "科目余额"))
    memos = models.JSONField(t("running figures", "备查数据"), default=dict)
    flags = models.JSONField(t("flags", "提示"))
    run_from = models.DateField(null=True, editable=False)  # the first day that the same run closed for the fund
    closed_by = models.TextField(t("closed by", "日结人"))

    class Meta(Versioned.Meta):
        verbose_name = t("closed day", "日结")
        verbose_name_plural = t("closed days", "日结记录")
        constraints = versioned_by("fund", "date")

    def __str__(self) -> str:
        return f"{self.fund.code} {self.date}"


def voucher_number(day: datetime.date, version: int, entry: int) -> str:
    """No other entry of the fund ever has it, since a day that is closed again is a new version."""
    return f"{day:%Y%m%d}-{version}-{entry:04}"


class OfClose(AppendOnly):
    manager_path = "close__fund__manager"

    class Meta(AppendOnly.Meta):
        abstract = True


class ClassNav(OfClose):
    close = models.ForeignKey(Close, related_name="navs", verbose_name=t("closed day", "日结"), **UNCHECKED)
    share_class = models.CharField(t("class", "份额类别"), max_length=20)
    net_assets = ExactField(t("net assets", "资产净值"))
    units = ExactField(t("units", "份额"))
    unit_nav = ExactField(t("unit NAV", "单位净值"), null=True)
    distributed = ExactField(t("distributed for each unit", "累计每份分红"), default=0)
    fx_rate = ExactField(t("exchange rate", "汇率"), default=1)

    class Meta(OfClose.Meta):
        verbose_name = t("NAV", "净值")
        verbose_name_plural = t("NAVs", "净值")

    def __str__(self) -> str:
        return f"{self.close} {self.share_class}"

    @property
    def cumulative_nav(self) -> Decimal | None:
        return None if self.unit_nav is None else self.unit_nav + self.distributed


class Holding(Packed):
    """The fields are those of `core.state.Position`."""

    manager_path = OfClose.manager_path
    packed_in = HoldingPack
    fingerprinted_by = "close_id"

    close = models.ForeignKey(Close, related_name="holdings", verbose_name=t("closed day", "日结"), **UNCHECKED)
    instrument = models.CharField(t("instrument", "证券代码"), max_length=64)
    account = models.CharField(t("account", "科目"), max_length=20)
    quantity = ExactField(t("quantity", "数量"))
    cost = ExactField(t("cost", "成本"))
    value = ExactField(t("value", "市值"))
    interest = ExactField(t("accrued interest", "应计利息"))
    contract_value = ExactField(t("contract value", "合约价值"))
    price = ExactField(t("price", "价格"), null=True)
    price_date = models.DateField(t("price date", "价格日期"), null=True)
    fx_rate = ExactField(t("exchange rate", "汇率"))
    method = models.CharField(t("method", "估值方法"), max_length=60)
    price_source = models.CharField(t("price source", "价格来源"), max_length=60)

    class Meta(Packed.Meta):
        verbose_name = t("holding", "持仓")
        verbose_name_plural = t("holdings", "持仓")

    def __str__(self) -> str:
        return self.instrument


class JournalLine(Packed):
    """The ledger is every line of every version: a restated day begins by reversing the one that it replaces."""

    manager_path = OfClose.manager_path
    packed_in = JournalPack

    close = models.ForeignKey(Close, related_name="lines", verbose_name=t("closed day", "日结"), **UNCHECKED)
    entry = models.PositiveIntegerField(t("entry", "凭证号"))
    kind = models.CharField(t("kind", "业务类型"), max_length=40)
    source = models.CharField(t("source", "来源"), max_length=60, blank=True)
    account = models.CharField(t("account", "科目"), max_length=20)
    amount = ExactField(t("amount, debit positive", "金额（借正贷负）"))
    detail = models.CharField(t("detail", "明细"), max_length=200, blank=True)
    quantity = ExactField(t("quantity", "数量"), null=True)
    currency = models.CharField(t("currency", "币种"), max_length=3, blank=True)

    class Meta(Packed.Meta):
        verbose_name = t("journal line", "会计分录")
        verbose_name_plural = t("journal", "会计分录")

    def __str__(self) -> str:
        return f"{self.account} {self.amount}"

    @property
    def voucher_number(self) -> str:
        return voucher_number(self.close.date, self.close.version, self.entry)


class Obligation(OfClose):
    """Cash that the day's booking made due, positive when it comes in."""

    close = models.ForeignKey(Close, related_name="obligations", verbose_name=t("closed day", "日结"), **UNCHECKED)
    due = models.DateField(t("due", "交收日"), db_index=True)
    venue = models.CharField(t("venue", "交收场所"), max_length=30)
    currency = models.CharField(t("currency", "币种"), max_length=3)
    amount = ExactField(t("amount", "金额"))
    kind = models.CharField(t("kind", "业务类型"), max_length=40)
    source = models.CharField(t("source", "来源"), max_length=60, blank=True)
    deal = models.CharField(t("deal", "交易"), max_length=100, blank=True, db_default="")

    class Meta(OfClose.Meta):
        verbose_name = t("settlement obligation", "交收义务")
        verbose_name_plural = t("settlement obligations", "交收义务")

    def __str__(self) -> str:
        return f"{self.due} {self.venue} {self.amount}"
