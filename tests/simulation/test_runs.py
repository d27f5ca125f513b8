"""Three dense weeks against the product, and proof that a run can fail."""

from datetime import date

import pytest

from tests.simulation.doors import doors_of
from tests.support.long import long
from tuoguan_simulator.doors import Outcome
from tuoguan_simulator.mistakes.register import Slip
from tuoguan_simulator.model.funds import FundType
from tuoguan_simulator.plan import Plan
from tuoguan_simulator.run import simulate
from tuoguan_simulator.tally import Check
from tuoguan_simulator.world.happenings import Event

OVER_THE_YEAR_END = Plan(1, date(2024, 12, 17), date(2025, 1, 8))
ONE_QUIET_DAY = Plan(1, date(2025, 3, 3), date(2025, 3, 4), (FundType.QDII,), with_mistakes=False)


@pytest.fixture
def doors(committing, settings, tmp_path):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    with doors_of("alpha", tmp_path) as doors:
        yield doors


def failed(tally):
    return {fault.check for fault in tally.faults}


def test_three_weeks_over_the_year_end_with_every_kind_of_event_and_mistake(doors):
    tally = simulate(OVER_THE_YEAR_END, doors)

    assert list(map(str, tally.faults)) == []
    assert tally.days == 15
    assert tally.confirmed_navs >= 15 * 13
    assert {kind for kind, _ in tally.mistakes} == set(Slip)
    assert set(tally.events) == set(Event)


def test_a_fee_rate_too_slightly_wrong_to_move_the_unit_nav_is_found(doors, monkeypatch):
    drop = doors.drop
    monkeypatch.setattr(doors, "drop", lambda name, content: drop(name, content.replace(b'"0.25%"', b'"0.251%"')))

    tally = simulate(ONE_QUIET_DAY, doors)

    assert failed(tally) == {Check.NAV}, "\n".join(map(str, tally.faults))
    assert len(tally.faults) == tally.confirmed_navs == 2


@long
def test_a_product_that_says_nothing_fails_a_run(doors, monkeypatch):
    graphql, command = doors.graphql, doors.command

    def with_an_empty_board(token, query):
        response = graphql(token, query)
        return {"data": response["data"] | {"attention": []}} if "attention" in query else response

    def with_a_broken_chain(words, **options):
        return Outcome(1, "", "the chain is broken") if words == ["verify"] else command(words, **options)

    monkeypatch.setattr(doors, "graphql", with_an_empty_board)
    monkeypatch.setattr(doors, "command", with_a_broken_chain)

    tally = simulate(Plan(1, date(2025, 3, 3), date(2025, 3, 4), (FundType.EQUITY_INDEX,)), doors)

    assert failed(tally) >= {Check.NOTICED, Check.CONFIRMED, Check.VERIFY}
