import pickle
from dataclasses import FrozenInstanceError, astuple, dataclass
from datetime import date
from decimal import Decimal

import pytest

from tuoguan.core.facts import Trade
from tuoguan.core.frozen import maker_of


def test_a_record_that_is_made_quickly_is_like_any_other():
    usual = Trade("T1", date(2025, 3, 3), "600000.SH", "buy", Decimal(100), Decimal("10.50"))
    made = maker_of(Trade)(*astuple(usual))

    assert (type(made), made, hash(made), pickle.loads(pickle.dumps(made))) == (Trade, usual, hash(usual), usual)
    with pytest.raises(FrozenInstanceError):
        made.price = Decimal(1)


def test_a_record_that_checks_itself_still_does():
    @dataclass(frozen=True, slots=True)
    class Positive:
        number: int

        def __post_init__(self):
            if self.number <= 0:
                raise ValueError("not positive")

    with pytest.raises(ValueError, match="not positive"):
        maker_of(Positive)(0)
