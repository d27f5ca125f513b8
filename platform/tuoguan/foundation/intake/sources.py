"""From a fact's `source`, such as "trade:12", back to its row in the user's file."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from django.apps import apps
from django.db.models import Q
from django.utils import translation

from tuoguan.core.problems import Place, Problem
from tuoguan.core.text import Text
from tuoguan.storage.facts import Fact, FundFact

_PRICES_OF_NO_FACT = {"terms": "证券条款", "par": "面值", "cost": "成本"}


@cache
def _fact_models() -> dict[str, type[Fact]]:
    return {str(model._meta.model_name): model for model in apps.get_models() if issubclass(model, Fact)}


def fact_at(source: str) -> Fact | None:
    name, _, number = source.partition(":")
    model = _fact_models().get(name)
    return model._default_manager.filter(pk=number).first() if model and number.isdigit() else None


def source_in_words(source: str) -> Text:
    """A source such as "trade:12" by its table and number. Another, such as "day:2025-03-04", is its value."""
    name, _, which = source.partition(":")
    if (model := _fact_models().get(name)) is None or not which.isdigit():
        return Text(source, which or _PRICES_OF_NO_FACT.get(source, source))
    with translation.override("zh-hans"):
        return Text(source, f"{model._meta.verbose_name} #{which}")


def of_the_market(field: str) -> Q:
    """Where the source in this field names a fact of no one fund."""
    names = [name for name, model in _fact_models().items() if not issubclass(model, FundFact)]
    return Q(**{f"{field}__regex": f"^({'|'.join(names)}):"})


def located(problems: Iterable[Problem]) -> list[Problem]:
    def locate(problem: Problem) -> Problem:
        fact = fact_at(problem.source)
        return (
            replace(problem, place=Place(fact.source.file_name, fact.source_row)) if fact and fact.source else problem
        )

    return [locate(problem) for problem in problems]


def places_of(sources: Iterable[str]) -> dict[str, tuple[int | None, int | None]]:
    """The id of each fact's file and its row there, in one query for each table."""
    numbers: dict[str, list[str]] = defaultdict(list)
    for name, _, number in (source.partition(":") for source in sources):
        if name in _fact_models() and number.isdigit():
            numbers[name].append(number)
    return {
        f"{name}:{pk}": (file, row)
        for name, keys in numbers.items()
        for pk, file, row in _fact_models()[name]
        ._default_manager.filter(pk__in=keys)
        .values_list("pk", "source", "source_row")
    }
