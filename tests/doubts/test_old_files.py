"""Yesterday's file of prices is seen by a fund that holds only one line of it."""

import pytest

from tests.support.books import close, exported, load, terms

MONDAY, TUESDAY = "2025-06-30", "2025-07-01"  # on which Hong Kong is shut
SHARES = [f"60000{n}.SH" for n in range(4)] + [f"00000{n}.SZ" for n in range(4)]
BONDS = [f"11000{n}.SH" for n in range(6)]
TABLES = {
    "prices": ("date,instrument,price", "stock", "6{:05}.SH"),
    "vendor's": ("date,instrument,full_price", "corporate_bond", "24{:04}.IB"),
    "NAVs": ("date,instrument,nav", "fund", "{:06}.OF"),
}


def prices(day, codes, price="100", header="date,instrument,price"):
    return "\n".join([header, *(f"{day},{code},{price}" for code in codes)])


def monday(held, kind="stock", **files):
    opening = f"""
        fund,date,item,instrument,class,quantity,amount
        000001,{MONDAY},position,{held},,100,10000.00
        000001,{MONDAY},cash,,,,990000.00
        000001,{MONDAY},units,,A,1000000.00,1000000.00
    """
    load(terms=terms(), instruments=f"instrument,kind,issuer\n{held},{kind},甲公司", opening=opening, **files)
    close(MONDAY)


def tuesday(**files):
    load(**files)
    close(TUESDAY)
    return [(row["code"], row["message"]) for row in exported("doubts")]


def from_a_file_of(count, held=SHARES[0]):
    return [
        ("same_prices", f"{held} is priced from a file in which {count} prices are exactly those of the day before")
    ]


@pytest.mark.parametrize(("header", "kind", "pattern"), TABLES.values(), ids=TABLES)
def test_a_whole_file_that_repeats_the_day_before_is_doubted_for_one_holding(bank, header, kind, pattern):
    codes = [pattern.format(n) for n in range(10, 16)]
    monday(codes[0], kind, prices=prices(MONDAY, codes, header=header))
    assert tuesday(prices=prices(TUESDAY, codes, header=header)) == from_a_file_of(6, codes[0])


def test_four_shares_of_each_exchange_are_one_file(bank):
    monday(SHARES[0], prices=prices(MONDAY, SHARES))
    assert tuesday(prices=prices(TUESDAY, SHARES)) == from_a_file_of(8)


def test_old_shares_are_seen_in_a_file_whose_bonds_of_the_same_exchange_are_new(bank):
    def both(day, accrued):
        header = "date,instrument,price,accrued"
        return prices(day, [f"60000{n}.SH" for n in range(5)], "100,", header) + prices(
            day, BONDS, f"100,{accrued}", ""
        )

    monday(SHARES[0], prices=both(MONDAY, "1.00"))
    assert tuesday(prices=both(TUESDAY, "1.01")) == from_a_file_of(5)


def test_a_price_that_stands_still_in_a_file_that_moves_is_not_doubted(bank):
    monday(SHARES[0], prices=prices(MONDAY, SHARES))
    assert tuesday(prices=prices(TUESDAY, SHARES[:6]) + prices(TUESDAY, SHARES[6:], "101", "")) == []


def test_an_old_file_is_not_doubted_by_a_fund_whose_own_price_was_put_right(bank):
    monday(SHARES[0], prices=prices(MONDAY, SHARES))
    load(prices=prices(TUESDAY, SHARES))
    assert tuesday(right=prices(TUESDAY, SHARES[:1], "101")) == []


def test_halted_shares_do_not_make_a_file_old(bank):
    monday(SHARES[0], prices=prices(MONDAY, SHARES))
    halts = "\n".join(["instrument,halted_from", *(f"{code},{TUESDAY}" for code in SHARES[1:])])
    assert tuesday(prices=prices(TUESDAY, SHARES), halts=halts) == []


def test_a_market_that_was_shut_may_be_repeated(bank):
    codes = [f"0000{n}.HK" for n in range(1, 7)]
    rate = f"date,currency,rate\n{MONDAY},HKD,1\n{TUESDAY},HKD,1"
    monday(codes[0], "connect_stock", prices=prices(MONDAY, codes), fx=rate)
    assert tuesday(prices=prices(TUESDAY, codes)) == []


@pytest.mark.parametrize("first", ["all old", "only what moved"])
def test_prices_that_truly_stood_still_count_in_the_last_file_that_gave_them(bank, first):
    codes = [f"6000{n:02}.SH" for n in range(20)]
    monday(codes[0], prices=prices(MONDAY, codes))
    load(first=prices(TUESDAY, codes) if first == "all old" else prices(TUESDAY, codes[6:], "101"))
    assert tuesday(right=prices(TUESDAY, codes[:6]) + prices(TUESDAY, codes[6:], "101", "")) == []


def test_a_file_that_was_put_right_only_in_part_is_still_old_for_the_rest(bank):
    codes = [f"6000{n:02}.SH" for n in range(20)]
    monday(codes[0], prices=prices(MONDAY, codes))
    load(old=prices(TUESDAY, codes))
    assert tuesday(some=prices(TUESDAY, codes[10:], "101")) == from_a_file_of(10)


def test_bonds_whose_clean_prices_stand_still_are_not_doubted(bank):
    monday(BONDS[0], "corporate_bond", prices=prices(MONDAY, BONDS))
    assert tuesday(prices=prices(TUESDAY, BONDS)) == []
