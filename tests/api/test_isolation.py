"""Walk the whole schema over the demo's data: nobody gets anything that is another bank's or another manager's."""

import random
import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django_tenants.utils import tenant_context
from graphql import get_named_type
from strawberry.utils.str_converters import to_camel_case

from tests.api import rows
from tests.api.probing import Probe, fields_with_arguments
from tests.api.walking import NODE_TYPES, PAGE, SCHEMA, Samples, is_connection, text_of, values_in
from tests.support.books import ADMINISTRATOR, AUDITOR, manager_actor
from tests.support.graphql import answer
from tests.support.http import BankClient, portal_token
from tests.support.long import long_case
from tests.support.server import serving
from tuoguan.api.kit import declarations
from tuoguan.api.kit.declarations import DECLARED
from tuoguan.api.kit.ids import decoded, encoded
from tuoguan.api.kit.request_context import RequestContext
from tuoguan.foundation.access.tokens import create_token
from tuoguan.foundation.access.users import create_user, new_password
from tuoguan.foundation.audit.verification import verify
from tuoguan.foundation.exporting.registry import exports
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.parties.models import Party
from tuoguan.runtime.policy import NOBODY, console_actor

QUERIES, MUTATIONS = list(SCHEMA.query_type.fields), list(SCHEMA.mutation_type.fields)
LISTS = [name for name, field in SCHEMA.query_type.fields.items() if is_connection(field)]


@pytest.fixture(scope="module")
def world(demo):
    demo.managers = list(Party.objects.filter(pk__in=Fund.objects.values("manager")).order_by("pk"))
    for manager in demo.managers:
        create_user(console_actor(), f"walker{manager.pk}", "manager", new_password(), manager.name)
    return demo


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


@pytest.fixture
def full(world):
    """The world with a row of every type for each manager."""
    with undone():
        for model in NODE_TYPES.values():
            for manager in world.managers:
                rows.row_of(model, manager)
        yield world


def samples(world, manager):
    return Samples(world.day, cache(lambda model: rows.row_of(model, manager)))


def marks(funds):
    """What would give these funds or their managers away."""
    words = {word for fund in funds for word in (fund.code, fund.name, fund.manager.name)}
    return re.compile(rf"(?<![0-9A-Za-z.])({'|'.join(map(re.escape, words))})(?![0-9A-Za-z]|\.[0-9])")


def some_ids(type_name, each=3):
    """The ids of a few rows of each manager."""
    by_owner = {}
    for key, found in rows.owners(NODE_TYPES[type_name]).items():
        by_owner.setdefault(frozenset(found), []).append(encoded(type_name, key))
    return [one for ids in by_owner.values() for one in ids[-each:]]


def walk(actor, values):
    """Each query and its response: every root field, every export, and every field of rows of every type."""
    for name in QUERIES:
        yield (query := values.at_root("Query", name)), answer(actor, query)
    for name in exports():
        for of in ("", f', fund: "{values.row_of(Fund).code}"'):
            yield (query := f'{{ export(name: "{name}"{of}) {{ base64 }} }}'), answer(actor, query)
    for type_name in NODE_TYPES:
        ids = some_ids(type_name)
        for query in values.on_nodes(type_name):
            yield query, answer(actor, query, ids=ids)


def failed_to_run(response):
    return "data" not in response or bool({"internal", "plugin"} & set(values_in(response.get("errors"), "code")))


@pytest.mark.parametrize("which", [0, long_case(1)])
def test_a_manager_gets_nothing_of_another_manager(full, which):
    manager, owners = full.managers[which], cache(lambda name: rows.owners(NODE_TYPES[name]))
    foreign, leaks, seen = marks(Fund.objects.exclude(manager=manager)), [], set()
    for query, response in walk(manager_actor(manager.name), samples(full, manager)):
        assert "data" in response, (query, response)
        found = {decoded(each) for each in values_in(response, "id") if each}
        seen |= {name for name, _ in found}
        leaks += [(query, name) for name, key in found if owners(name)[key] != {manager.pk}]
        leaks += [(query, word) for word in set(foreign.findall(text_of(response)))]
    assert not leaks
    assert seen >= {name for name, model in NODE_TYPES.items() if model.manager_path and name == model.__name__}


def test_every_count_is_of_the_managers_own_rows(full):
    for name in LISTS:
        query = samples(full, full.managers[0]).at_root("Query", name).replace(f"first: {PAGE}", "first: 1000")
        listed = (answer(manager_actor(full.managers[0].name), query)["data"] or {}).get(name)
        if listed and len(listed["nodes"]) < 1000:
            assert listed["totalCount"] == len(listed["nodes"]), name
            found = [decoded(node["id"]) for node in listed["nodes"]]
            owners = rows.owners(NODE_TYPES[found[0][0]]) if found else {}
            assert all(owners[key] == {full.managers[0].pk} for _, key in found), name


def test_another_managers_value_in_any_argument_is_answered_as_if_it_did_not_exist(full):
    probe = Probe(full.day, *full.managers[:2])
    assert [leak for field in fields_with_arguments() for leak in probe.through_arguments(*field)] == []
    assert probe.asked > 500


def test_another_managers_value_in_any_filter_or_cursor_finds_nothing_of_theirs(full):
    probe = Probe(full.day, *full.managers[:2])
    assert [leak for field in fields_with_arguments() for leak in probe.through_filters(*field)] == []
    assert probe.asked > 400


def test_the_probe_finds_a_leak_through_a_plain_string(full, monkeypatch):
    monkeypatch.setattr(RequestContext, "_hidden", lambda *_: set())  # all that guards `fund(code:)`
    probe = Probe(full.day, *full.managers[:2])
    leaks = [where for where, *_ in probe.through_arguments("Query", "fund")]
    assert leaks == [f"Query.fund(code: {probe.theirs(Fund).code})"]


def test_the_probe_finds_a_leak_through_a_filter(full, monkeypatch):
    monkeypatch.setattr(declarations, "visible", lambda rows, actor: rows)
    leaks = [where for where, _ in Probe(full.day, *full.managers[:2]).through_filters("Query", "trades")]
    assert "eq: " in leaks[0]


def test_an_auditor_can_change_nothing(full):
    for name in MUTATIONS:
        response = answer(AUDITOR, samples(full, full.managers[0]).at_root("Mutation", name))
        assert list(values_in(response, "code")) == ["forbidden"], (name, response)


def test_an_anonymous_caller_and_another_banks_token_get_nothing(full):
    values = samples(full, full.managers[0])
    asked = [values.at_root("Query", name) for name in QUERIES] + [values.at_root("Mutation", m) for m in MUTATIONS]
    for client in (BankClient(), BankClient("beta", portal_token(full.managers[0].name))):
        for query in asked:
            response = client.graphql(query)
            assert (response.status_code, list(response.json())) == (401, ["errors"]), query


def test_the_policy_holds_even_past_the_door(full):
    everything = marks(Fund.objects.all())
    for query, response in walk(NOBODY, samples(full, full.managers[0])):
        assert not list(values_in(response, "id")) and not any(values_in(response, "totalCount")), query
        assert not everything.search(text_of(response)), query


def test_another_banks_administrator_gets_nothing_with_this_banks_ids_and_codes(world):
    alphas = marks(Fund.objects.all())
    values = Samples(world.day, lambda model: Fund(code="777001") if model is Fund else model(pk=1))
    ids = {name: [*some_ids(name, 1), encoded(name, 1)] for name in NODE_TYPES}
    with tenant_context(world.beta), undone():
        responses = [answer(ADMINISTRATOR, values.at_root("Query", name)) for name in QUERIES]
        responses += [answer(ADMINISTRATOR, query, ids=ids[name]) for name in ids for query in values.on_nodes(name)]
    said = text_of(responses)
    assert "777001" in said and not alphas.search(said)


def test_every_field_answers_and_none_makes_a_query_for_each_row(world):
    values, faults = Samples(world.day, lambda model: model._default_manager.first() or model(pk=1)), []

    asked = [(values.at_root("Query", name), []) for name in QUERIES]
    asked += [(query, some_ids(name, 5)) for name in NODE_TYPES for query in values.on_nodes(name)]
    for query, ids in asked:
        connection.queries_log.clear()
        with CaptureQueriesContext(connection) as made:
            response = answer(ADMINISTRATOR, query, ids=ids)
        shapes = Counter(re.sub(r"'[^']*'|\b[0-9]+\b", "?", each["sql"]) for each in made)
        faults += [(query, response.get("errors", [])[:1])] * failed_to_run(response)
        faults += [(query, times, sql[-200:]) for sql, times in shapes.items() if ids and times > 3]
    assert not faults


def test_every_list_can_be_filtered_and_sorted_on_each_of_its_fields(world):
    for name in (to_camel_case(each.root) for each in DECLARED.models.values() if each.root):
        arguments = SCHEMA.query_type.fields[name].args
        order = " ".join(each for each in get_named_type(arguments["orderBy"].type).values if each.endswith("_DESC"))
        conditions = " ".join(f"{field}: {{isNull: false}}" for field in arguments["filter"].type.fields)
        query = f"{{ {name}(first: 1, orderBy: [{order}], filter: {{{conditions}}}) {{ nodes {{ id }} }} }}"
        assert not failed_to_run(answer(ADMINISTRATOR, query)), query


def test_the_demo_verifies(world):
    assert not [str(problem) for problem in verify(AUDITOR).problems]


def test_callers_of_two_banks_and_two_managers_stay_apart_under_threads(world):
    def staff_token():
        create_user(console_actor(), "walker", "administrator", new_password())
        return create_token(console_actor(), username="walker")[1]

    with tenant_context(world.beta):
        betas, callers = list(Fund.objects.select_related("manager")), [("beta", staff_token())]
    callers += [("alpha", staff_token()), *(("alpha", portal_token(each.name)) for each in world.managers)]
    callers += [("alpha", None), ("beta", callers[1][1])]
    funds = "{ funds { nodes { id code manager { name } nav { netAssets } holdings { totalCount } } } }"
    values = samples(world, world.managers[0])
    lists = [values.field("Query", to_camel_case(each.root)) for each in DECLARED.models.values() if each.root]
    queries = [*("{" + " ".join(lists[at : at + 10]) + "}" for at in range(0, len(lists), 10)), *[funds] * 10]
    asked = [(query, token, bank) for query in queries for bank, token in callers]
    random.Random(1).shuffle(asked)
    with serving(world.database) as server:

        def send(request):
            return server.graphql(*request).json()

        alone = {request: send(request) for request in set(asked)}
        with ThreadPoolExecutor(12) as pool:
            assert [
                request for request, got in zip(asked, pool.map(send, asked), strict=True) if got != alone[request]
            ] == []
    codes = [list(values_in(alone[funds, token, bank].get("data"), "code")) for bank, token in callers]
    assert codes[0] == [fund.code for fund in betas] and codes[-2:] == [[], []]
    assert sorted(codes[2] + codes[3]) == codes[1] and not set(codes[2]) & set(codes[3])
