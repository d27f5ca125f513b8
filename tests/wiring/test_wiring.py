import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from django.apps import apps
from django.core.exceptions import ImproperlyConfigured

import tuoguan
from tests.support.shared import ROOT
from tuoguan.accounting.reviews.outcomes import HOLDS, Hold
from tuoguan.foundation.approvals.services import APPROVABLES
from tuoguan.foundation.audit.verification import PROOFS, Proof
from tuoguan.foundation.exporting.registry import EXPORTS
from tuoguan.foundation.funds.stops import STOPS
from tuoguan.foundation.intake.importable import FORMATS, TABLES, WHOLE_FILES
from tuoguan.runtime.discovery import Contributions, Steps
from tuoguan.runtime.periodic import CHORES

PACKAGE = Path(tuoguan.__file__).parent
GROUPS = ("foundation", "accounting", "oversight", "payments", "workflows", "operations")


def test_a_contribution_of_the_wrong_kind_or_with_a_taken_name_is_refused():
    holds = Contributions(Hold, key=lambda hold: hold.name)
    holds.add(Hold("breaks", dict))
    with pytest.raises(ImproperlyConfigured, match="is no Hold"):
        holds.add(Proof("ledger", list))
    with pytest.raises(ImproperlyConfigured, match="two of Hold named 'breaks'"):
        holds.add(Hold("breaks", dict))


def test_what_was_never_filled_cannot_be_read_as_nothing_to_do():
    with pytest.raises(ImproperlyConfigured):
        list(Contributions(Hold))
    with pytest.raises(ImproperlyConfigured):
        Steps("a close").run(None)


def test_steps_run_in_their_written_order_which_is_written_once():
    steps, seen = Steps("a close"), []
    steps.define(lambda value: seen.append(("z", value)), lambda value: seen.append(("a", value)))
    steps.run(1)
    assert seen == [("z", 1), ("a", 1)]
    with pytest.raises(ImproperlyConfigured, match="twice"):
        steps.define(print)


def test_parts_are_loaded_only_until_the_name_is_found_and_one_that_fails_is_never_left_out():
    holds = Contributions(Hold, key=lambda hold: hold.name)
    holds.add_when_read(lambda: [Hold("breaks", dict)], lambda: [Proof("ledger", list)])
    assert holds.named("breaks").name == "breaks"
    for _ in range(2):
        with pytest.raises(ImproperlyConfigured, match="is no Hold"):
            list(holds)


_READ_ALONE = """
import os, sys
from importlib import import_module
from tuoguan.cli.main import set_up_django
set_up_django()
for place in sys.argv[1:]:
    if not os.fork():
        module, name = place.split(":")
        listed = getattr(import_module(module), name)
        import_module(f"tuoguan.wiring.{listed.wiring}")
        assert listed.steps if hasattr(listed, "steps") else list(listed), place
        os._exit(0)
    assert not os.wait()[1], place
"""


def test_each_list_is_filled_by_the_module_that_it_names_with_no_other_loaded():
    places = {
        id(value): f"{module}:{name}"
        for module in sorted(sys.modules)
        if module.startswith("tuoguan") and not module.startswith(("tuoguan.wiring", "tuoguan.web", "tuoguan.demo"))
        for name, value in vars(sys.modules[module]).items()
        if isinstance(value, Contributions | Steps) and value.wiring
    }
    assert len(places) > 10
    subprocess.run([sys.executable, "-c", _READ_ALONE, *places.values()], check=True)


def declared_in_the_apps():
    for group in GROUPS:
        for path in (PACKAGE / group).rglob("*.py"):
            if "migrations" not in path.parts:
                name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
                __import__(name)
                for value in vars(sys.modules[name]).values():
                    yield from ((name, each) for each in (value if isinstance(value, list | tuple) else [value]))


def test_nothing_that_an_app_declares_is_left_out_of_the_wiring():
    declared = list(declared_in_the_apps())
    for listed in (TABLES, FORMATS, WHOLE_FILES, EXPORTS, APPROVABLES, PROOFS, HOLDS, STOPS, CHORES):
        added = {id(each) for each in listed}
        assert not [(name, each) for name, each in declared if isinstance(each, listed.kinds) and id(each) not in added]
    assert all(each.steps for _, each in declared if isinstance(each, Steps))


def test_every_app_is_installed():
    found = {".".join(path.parent.relative_to(PACKAGE.parent).parts) for path in PACKAGE.rglob("apps.py")}
    assert found == {app.name for app in apps.get_app_configs() if app.name.startswith("tuoguan.")} - {"tuoguan.web"}


def test_the_contracts_hold_a_small_house_with_no_exception():
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"]
    packages = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    assert len(packages) <= 18
    assert not [each["name"] for each in contracts if {"ignore_imports", "exhaustive_ignores"} & each.keys()]
    of_plugins = next(each for each in contracts if each["name"] == "Plugins import the SDK alone")
    assert {f"tuoguan.{name}" for name in packages - {"sdk"}} <= set(of_plugins["forbidden_modules"])


def test_the_architecture_page_draws_what_the_contracts_hold():
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"]
    held = {each["containers"][0]: each["layers"] for each in contracts if each.get("exhaustive")}
    del held["tuoguan_simulator"]  # it lies beside the house
    drawing = (ROOT / "docs/contributing/architecture.md").read_text().split("```")[1].strip().splitlines()
    drawn = {name.strip(): rest.strip() for name, _, rest in (line.partition("  ") for line in drawing)}
    assert [name for name in drawn if name != "tuoguan_tenants"] == held.pop("tuoguan")[1:]
    for container, layers in held.items():
        assert drawn[container.removeprefix("tuoguan.")] == " < ".join(reversed(layers))
