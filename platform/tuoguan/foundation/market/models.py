from django.db import models

from tuoguan.core.instruments import DAY_COUNTS, FUND_CATEGORIES, FUND_FORMS, OptionType, Route, kinds
from tuoguan.core.kinds import EventKind
from tuoguan.core.vocabulary import Vocabulary
from tuoguan.runtime.i18n import choices, t
from tuoguan.storage.facts import Fact
from tuoguan.storage.fields import ExactField
from tuoguan.storage.records import versioned_by

EVENT_KINDS = EventKind.labels()


class DayStatus(Vocabulary):
    CLOSED = "closed", "Closed", "休市"
    OPEN = "open", "Open", "开市"
    FROM = "from", "Known from", "起始日"
    PROVISIONAL = "provisional", "Provisional through", "暂定至"
    CONFIRMED = "confirmed", "Confirmed through", "确认至"


DAY_STATUSES = DayStatus.labels()


def kind_choices() -> list[tuple[str, str]]:
    """A function, so that installing a plugin calls for no migration."""
    return choices(kinds())


class InstrumentFact(Fact):
    instrument = models.CharField(t("instrument", "证券代码"), max_length=64)

    class Meta(Fact.Meta):
        abstract = True


class Instrument(InstrumentFact):
    is_stamped = True
    key_fields = ("instrument",)
    date_field = None

    name = models.CharField(t("name", "证券名称"), max_length=200, blank=True)
    kind = models.CharField(t("kind", "证券类别"), max_length=30, choices=kind_choices)
    issuer = models.CharField(t("issuer", "发行人"), max_length=200, blank=True)
    currency = models.CharField(t("currency", "币种"), max_length=3)
    country = models.CharField(t("country", "国家或地区"), max_length=2, blank=True)
    maturity = models.DateField(t("maturity", "到期日"), null=True, blank=True)
    originator = models.CharField(t("originator", "原始权益人"), max_length=200, blank=True)
    outstanding = ExactField(t("outstanding", "发行数量"), null=True, blank=True)
    multiplier = ExactField(t("multiplier", "合约乘数"), null=True, blank=True)
    margin_rate = ExactField(t("margin rate", "保证金比例"), null=True, blank=True)
    fund_category = models.CharField(
        t("fund category", "基金类别"), max_length=20, blank=True, choices=choices(FUND_CATEGORIES)
    )
    fund_manager = models.CharField(t("fund's manager", "所投基金的管理人"), max_length=200, blank=True)
    fund_custodian = models.CharField(t("fund's custodian", "所投基金的托管人"), max_length=200, blank=True)
    fund_form = models.CharField(t("form of fund", "运作方式"), max_length=20, blank=True, choices=choices(FUND_FORMS))
    start = models.DateField(t("interest starts", "起息日"), null=True, blank=True)
    interest_rate = ExactField(t("interest rate", "年利率"), null=True, blank=True)
    frequency = models.PositiveSmallIntegerField(t("coupons a year", "每年付息次数"), null=True, blank=True)
    day_count = models.CharField(t("day count", "计息基准"), max_length=10, blank=True, choices=choices(DAY_COUNTS))
    issue_price = ExactField(t("issue price", "发行价格"), null=True, blank=True)
    tax_rate = ExactField(t("tax withheld from interest", "利息税率"), null=True, blank=True)
    early_withdrawal = models.BooleanField(t("can be drawn early", "可提前支取"), null=True, blank=True)
    listing_date = models.DateField(t("listing date", "上市日"), null=True, blank=True)
    lock_up_ends = models.DateField(t("lock-up ends", "限售截止日"), null=True, blank=True)
    first_coupon = models.DateField(t("first coupon", "首次付息日"), null=True, blank=True)
    underlying = models.CharField(t("underlying", "标的"), max_length=64, blank=True)
    issuer_guessed = models.BooleanField(t("issuer is only guessed", "发行人为推测"), db_default=False)
    policy_bank = models.BooleanField(t("policy-bank bond", "政策性金融债"), null=True, blank=True)
    local_government = models.BooleanField(t("local government bond", "地方政府债"), null=True, blank=True)
    subordinated = models.BooleanField(t("subordinated", "次级"), null=True, blank=True)
    private = models.BooleanField(t("privately placed", "非公开发行"), null=True, blank=True)
    perpetual = models.BooleanField(t("perpetual", "永续"), null=True, blank=True)
    route = models.CharField(
        t("route to Hong Kong", "港股持有途径"),
        max_length=10,
        blank=True,
        db_default="",
        choices=choices(Route.labels()),
    )
    strike = ExactField(t("strike", "行权价格"), null=True, blank=True)
    option_type = models.CharField(
        t("call or put", "期权类型"), max_length=10, blank=True, db_default="", choices=choices(OptionType.labels())
    )
    industry = models.CharField(t("industry", "行业"), max_length=200, blank=True, db_default="")

    class Meta(InstrumentFact.Meta):
        verbose_name = t("instrument", "证券")
        verbose_name_plural = t("instruments", "证券信息")
        constraints = versioned_by("instrument")


class Issuer(Fact):
    """A name in the issuer master: a legal entity's own, another name for one, or that of a branch."""

    is_stamped = True
    key_fields = ("name_key",)
    date_field = None

    issuer_name = models.CharField(t("name", "主体名称"), max_length=200)
    name_key = models.TextField(editable=False)
    credit_code = models.CharField(t("credit code", "统一社会信用代码"), max_length=18, blank=True)
    alias_of = models.CharField(t("another name for", "法人全称"), max_length=200, blank=True)
    branch_of = models.CharField(t("a branch of", "所属法人"), max_length=200, blank=True)
    parent = models.CharField(t("parent", "母公司"), max_length=200, blank=True)

    class Meta(Fact.Meta):
        verbose_name = t("issuer", "发行主体")
        verbose_name_plural = t("issuers", "发行主体")
        constraints = versioned_by("name_key")

    def __str__(self) -> str:
        return self.issuer_name


class Price(InstrumentFact):
    is_stamped = True
    key_fields = ("instrument", "date")

    date = models.DateField(t("date", "日期"), db_index=True)
    price = ExactField(t("price", "价格"))
    accrued = ExactField(t("accrued interest", "应计利息"), null=True, blank=True)

    class Meta(InstrumentFact.Meta):
        verbose_name = t("price", "行情")
        verbose_name_plural = t("prices", "行情")
        constraints = versioned_by("instrument", "date")


class ExchangeRate(Fact):
    is_stamped = True
    key_fields = ("currency", "date", "vendor")

    date = models.DateField(t("date", "日期"))
    currency = models.CharField(t("currency", "币种"), max_length=3)
    rate = ExactField(t("yuan for one unit", "汇率"))
    vendor = models.CharField(
        t("vendor, blank for the central parity", "汇率来源（空为中间价）"), max_length=200, blank=True, db_default=""
    )

    class Meta(Fact.Meta):
        verbose_name = t("exchange rate", "汇率")
        verbose_name_plural = t("exchange rates", "汇率")
        constraints = versioned_by("currency", "date", "vendor")


class Rating(InstrumentFact):
    is_stamped = True
    key_fields = ("instrument", "date")

    date = models.DateField(t("date of the report", "评级报告日"))
    rating = models.CharField(t("rating", "评级"), max_length=10)

    class Meta(InstrumentFact.Meta):
        verbose_name = t("rating", "评级")
        verbose_name_plural = t("ratings", "评级")
        constraints = versioned_by("instrument", "date")


class CorporateEvent(InstrumentFact):
    is_stamped = True
    key_fields = ("instrument", "kind", "ex_date", "special")
    date_field = "ex_date"

    kind = models.CharField(t("kind", "类型"), max_length=30, choices=choices(EVENT_KINDS))
    ex_date = models.DateField(t("ex-date", "除权除息日"), db_index=True)
    pay_date = models.DateField(t("pay date", "到账日"), null=True, blank=True)
    rate = ExactField(t("for each unit held", "每单位权益"))
    price = ExactField(t("price", "价格"), null=True, blank=True)
    target = models.CharField(t("instrument received", "转入证券"), max_length=64, blank=True)
    special = models.BooleanField(t("a second one of that day", "特别股息"), default=False, db_default=False)
    before_tax = models.BooleanField(t("before tax", "税前"), default=False, db_default=False)

    class Meta(InstrumentFact.Meta):
        verbose_name = t("corporate event", "权益事件")
        verbose_name_plural = t("corporate events", "权益事件")
        constraints = versioned_by("instrument", "kind", "ex_date", "special")


class CalendarDay(Fact):
    """A day that differs from the plain week, or a mark of how far the calendar is known."""

    is_stamped = True
    key_fields = ("calendar", "date", "is_mark")

    calendar = models.CharField(t("calendar", "日历"), max_length=40)
    date = models.DateField(t("date", "日期"))
    status = models.CharField(t("status", "状态"), max_length=12, choices=choices(DAY_STATUSES))
    is_mark = models.BooleanField(editable=False)

    class Meta(Fact.Meta):
        verbose_name = t("calendar day", "日历日期")
        verbose_name_plural = t("calendars", "日历")
        constraints = versioned_by("calendar", "date", "is_mark")
