"""Every check of a closed day."""

from tuoguan.core.doubts.codes import ADVICE, OF_THE_MARKET, DoubtCode
from tuoguan.core.doubts.coupons import coupon_doubts
from tuoguan.core.doubts.day import CheckedDay
from tuoguan.core.doubts.exchanges import exchange_doubts
from tuoguan.core.doubts.nav import dealing_doubts, nav_doubts
from tuoguan.core.doubts.old_files import same_prices
from tuoguan.core.doubts.plugin_checks import plugin_doubts
from tuoguan.core.doubts.prices import price_doubts
from tuoguan.core.doubts.repeats import repeat_doubts
from tuoguan.core.doubts.sizes import size_doubts
from tuoguan.core.doubts.staleness import missing_prices, rate_doubts
from tuoguan.core.doubts.trades import trade_doubts
from tuoguan.core.journal import Flag

_MOVING_THE_NAV = (DoubtCode.DEALING_AMOUNT, DoubtCode.BOOKED_TWICE)


def find_doubts(day: CheckedDay) -> list[Flag]:
    """What is implausible in the day, the booking's own flags included. An ordinary day gives nothing."""
    found = [flag for flag in day.result.flags if flag.code in ADVICE]
    found += [*trade_doubts(day), *repeat_doubts(day), *dealing_doubts(day), *rate_doubts(day)]
    found += [*exchange_doubts(day), *size_doubts(day), *plugin_doubts(day)]
    if day.facts.valuation_suspended or day.terms.heading.side_pocket_of:
        return found  # such prices are known to be unreliable, and no unit NAV is published
    found += [*price_doubts(day), *coupon_doubts(day), *missing_prices(day), *same_prices(day)]
    if not any(flag.code in _MOVING_THE_NAV for flag in found):
        found += nav_doubts(day, {flag.subject for flag in found if flag.subject and flag.code in OF_THE_MARKET})
    return found
