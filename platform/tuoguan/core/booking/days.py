"""What happened to the holdings since the last close, booked day by day. Markets abroad trade on our holidays."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from typing import TypeVar

from tuoguan.core.booking.amortisation import amortise
from tuoguan.core.booking.books import Books
from tuoguan.core.booking.debt import book_scheduled_coupons, convert_accrued_interest
from tuoguan.core.booking.dividend_tax import follow_lots
from tuoguan.core.booking.events import book_events
from tuoguan.core.booking.exercises import GIVING_UP, book_exercises, deliver_rights
from tuoguan.core.booking.expiries import book_maturities, release_untradable_lines
from tuoguan.core.booking.money_funds import accrue_fund_income, collect_income_of_funds_sold
from tuoguan.core.booking.prepayments import book_prepayments
from tuoguan.core.booking.trades import book_trades
from tuoguan.core.calendars import DAY
from tuoguan.core.facts import DayFacts

Row = TypeVar("Row")


def book_holdings(books: Books, facts: DayFacts) -> None:
    """Each day, first what its opening holdings earn, then what changes them."""
    convert_accrued_interest(books)
    book_prepayments(books, facts)
    events = _by_day(books, facts.events, lambda row: row.ex_date)
    trades = _by_day(books, facts.trades, lambda row: row.trade_date)
    exercises = _by_day(books, facts.exercises, lambda row: row.date)
    eve = books.previous.date
    for day in sorted({*events, *trades, *exercises, books.day}):
        amortise(books, eve, day - DAY)
        accrue_fund_income(books, eve, day)
        book_scheduled_coupons(books, eve, day)
        book_events(books, events[day], facts.exercises)
        release_untradable_lines(books)
        book_exercises(books, [row for row in exercises[day] if row.action not in GIVING_UP])
        deliver_rights(books, day)
        book_trades(books, trades[day])
        book_exercises(books, [row for row in exercises[day] if row.action in GIVING_UP])
        follow_lots(books, day, trades[day])
        amortise(books, max(eve, day - DAY), day)
        eve = day
    book_maturities(books)
    collect_income_of_funds_sold(books)


def _by_day(books: Books, rows: Iterable[Row], dated: Callable[[Row], date]) -> dict[date, list[Row]]:
    """A what-if may date a trade outside the days being closed."""
    first, by_day = min(books.previous.date + DAY, books.day), defaultdict(list)
    for row in rows:
        day = dated(row)
        by_day[first if day < first else day if day < books.day else books.day].append(row)
    return by_day
