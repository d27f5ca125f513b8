"""Holdings that are valued together come out as they do one by one."""

from decimal import Decimal
from random import Random

import pytest

from tests.support.ledger import Ledger, instrument, make, position, trade
from tuoguan.core import facts
from tuoguan.core.booking.valuer import Valuer
from tuoguan.core.problems import Refusal

TERMS = {"start": "2024-06-10", "maturity": "2029-06-10", "interest_rate": "0.031", "frequency": 1}
SORTS = [
    ("stock", {}),
    ("stock", {"currency": "USD"}),
    ("stock", {"lock_up_ends": "2025-03-03"}),
    ("fund", {}),
    ("corporate_bond", {}),
    ("corporate_bond", TERMS),
    ("corporate_bond", TERMS | {"tax_rate": "0.2"}),
    ("corporate_bond", TERMS | {"currency": "USD"}),
    ("convertible_bond", TERMS),
]


def two_days(seed):
    random = Random(seed)
    sorts = [random.choice(SORTS) for _ in range(30)]
    held = [instrument(f"{600100 + at}.SH", kind, **more) for at, (kind, more) in enumerate(sorts)]
    bonds = [each.code for each in held if "bond" in each.kind]

    def figure(most):
        return str(Decimal(random.randint(1, most * 1000)) / 1000)

    def market(codes):
        return {
            "prices": {
                code: (figure(150), figure(3) if code in bonds and random.random() < 0.5 else None) for code in codes
            },
            "full_prices": {code: (figure(150), figure(3)) for code in bonds if random.random() < 0.3},
            "rates": {"USD": figure(8)},
        }

    codes, quantities = [each.code for each in held], [str(random.randint(1, 999)) for _ in held]
    opening = [
        position(
            code, quantity, "1000.00", market_value="1000.00", accrued_interest="7.77" if code in bonds else "0.00"
        )
        for code, quantity in zip(codes, quantities, strict=True)
    ]
    books = Ledger(*held, terms=random.choice(["", '[valuation]\ncorporate_bond = "full_price"']))
    books.open("2025-02-28", *opening, net_assets=f"{10_030_000 + Decimal('7.77') * len(bonds)}", **market(codes))
    sold = trade("2025-03-03", codes[0], "sell", quantities[0], "99.00", settle_date="2025-03-04")
    books.close("2025-03-03", sold, make(facts.Override, codes[1], "88.88"), **market(random.sample(codes, 25)))
    books.close("2025-03-04", **market(random.sample(codes, 25)))
    return repr((books.state, books.entries))


@pytest.mark.parametrize("seed", range(20))
def test_together_or_one_by_one_gives_the_same_books_to_the_last_place(seed, monkeypatch):
    alone, value = [], Valuer.value
    monkeypatch.setattr(Valuer, "value", lambda *given: alone.append(given[1]) or value(*given))
    together = two_days(seed)
    assert 0 < len(alone) < 40

    monkeypatch.setattr(Valuer, "together", lambda *_: ())
    assert two_days(seed) == together


def test_every_missing_price_is_named_among_holdings_that_have_one():
    codes = ["600001.SH", "600002.SH", "600003.SH"]
    books = Ledger(*map(instrument, codes))
    books.open("2025-02-28")
    bought = [trade("2025-03-03", code, "buy", "100", "10.00") for code in codes]

    with pytest.raises(Refusal) as refused:
        books.close("2025-03-03", *bought, prices={"600002.SH": "10.00"})
    assert [str(each).split()[3] for each in refused.value.problems] == ["600001.SH", "600003.SH"]


def test_so_is_every_unknown_instrument():
    with pytest.raises(Refusal) as refused:
        Ledger(instrument("B")).market.each_of(["C", "B", "A"])
    assert [str(each) for each in refused.value.problems] == ["unknown instrument A", "unknown instrument C"]
