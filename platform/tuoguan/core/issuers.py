"""The issuer master: which names are one legal entity, and which only look as if they might be."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import combinations

from tuoguan.core.text import name_key

# By law a branch's name begins with that of its company, so this is no guess.
_BRANCH = re.compile(r"(.+?有限(?:责任)?公司|.+?银行).*(?:分行|支行|分公司|营业部|分理处)")
_LEGAL_FORM = re.compile(
    r"(?:股份)?有限(?:责任)?公司$|股份$|,?(?:co\.?,?)?(?:ltd|limited|inc|corp|corporation|plc)\.?$"
)
_POLICY_BANKS = frozenset(
    map(
        name_key,
        (
            *("国家开发银行", "国开行", "China Development Bank"),
            *("中国农业发展银行", "农业发展银行", "农发行", "Agricultural Development Bank of China"),
            *("中国进出口银行", "进出口银行", "The Export-Import Bank of China", "Export-Import Bank of China"),
        ),
    )
)
_CODE_LETTERS = "0123456789ABCDEFGHJKLMNPQRTUWXY"
_LEAST_LIKENESS = 0.75


@dataclass(frozen=True, slots=True)
class FirmName:
    """A name that the bank has confirmed: a legal entity's own, another name for one, or a branch's."""

    name: str
    credit_code: str = ""
    alias_of: str = ""
    branch_of: str = ""
    parent: str = ""


_UNCONFIRMED = FirmName("")


class Firms:
    """Resolves names. One that the master lacks stands for itself, unless it is plainly a branch's."""

    def __init__(self, names: Iterable[FirmName] = ()) -> None:
        self.names = {name_key(each.name): each for each in names}
        named = (name for each in self.names.values() for name in (each.name, each.alias_of, each.branch_of))
        self._confirmed = frozenset(map(name_key, named))
        self._by_code: dict[str, str] = {}
        for each in sorted(self.names.values(), key=lambda each: (-len(each.name), each.name)):
            if each.credit_code and not each.alias_of:
                self._by_code.setdefault(each.credit_code, each.name)
        self._legal: dict[str, str] = {}
        self._keys: dict[str, str] = {}

    def is_confirmed(self, name: str) -> bool:
        return name_key(name) in self._confirmed

    def shortenings(self, names: Iterable[str]) -> Iterator[tuple[str, str]]:
        """Each name that is not confirmed, with each longer one that differs only by a legal form or a leading 中国."""
        alike: dict[str, list[str]] = {}
        for name in names:
            alike.setdefault(stem(name).removeprefix("中国"), []).append(name)
        for group in (group for group in alike.values() if len(group) > 1):
            for short, full in combinations(sorted(group, key=lambda name: (len(name), name)), 2):
                if not self.is_confirmed(short) and name_key(short) != name_key(full):
                    yield short, full

    def office(self, name: str) -> str:
        """The proper name of the company or the branch that goes by this one."""
        return self._path(name, through_branches=False)[-1]

    def legal_name(self, name: str) -> str:
        if name not in self._legal:
            self._legal[name] = self._path(name, through_branches=True)[-1]
        return self._legal[name]

    def key(self, name: str) -> str:
        """What all the names of one legal entity share."""
        if (found := self._keys.get(name)) is None:
            found = self._keys[name] = name_key(self.legal_name(name))
        return found

    def group(self, name: str) -> str:
        """The entity's topmost parent, or itself."""
        seen = [self.legal_name(name)]
        while (entry := self.names.get(name_key(seen[-1]))) and entry.parent:
            if (parent := self.legal_name(entry.parent)) in seen:
                break
            seen.append(parent)
        return seen[-1]

    def names_of(self, keys: Iterable[str]) -> set[str]:
        """Every name in the master of the entities with these keys."""
        wanted = set(keys)
        ours = [each.name for each in self.names.values() if self.key(each.name) in wanted]
        return {*ours, *map(self.legal_name, ours)}

    def leads_back(self, name: str) -> bool:
        """Whether following the name's aliases and head offices, or its parents, never ends."""
        last = self.legal_name(name)
        top = self.names.get(name_key(self.group(name)))
        return name_key(self._next(last, through_branches=True)) != name_key(last) or bool(top and top.parent)

    def is_policy_bank(self, name: str) -> bool:
        return stem(self.legal_name(name)) in _POLICY_BANKS

    def _path(self, name: str, *, through_branches: bool) -> list[str]:
        path = [name]
        while (following := self._next(path[-1], through_branches=through_branches)) not in path:
            path.append(following)
        return path

    def _next(self, name: str, *, through_branches: bool) -> str:
        entry = self.names.get(name_key(name), _UNCONFIRMED)
        if entry.alias_of:
            return entry.alias_of
        if through_branches and entry.branch_of:
            return entry.branch_of
        if through_branches and (branch := _BRANCH.fullmatch(name)):
            return branch[1]
        return self._by_code.get(entry.credit_code, entry.name or name)


@lru_cache(maxsize=65_536)
def stem(name: str) -> str:
    """A name's key without its legal form, such as 股份有限公司."""
    return _LEGAL_FORM.sub("", name_key(name)) or name_key(name)


def is_credit_code(code: str) -> bool:
    """Whether it is a unified social credit code (GB 32100), whose 18th character checks the others."""
    if len(code) != 18 or any(letter not in _CODE_LETTERS for letter in code):
        return False
    weighted = sum(_CODE_LETTERS.index(letter) * 3**at for at, letter in enumerate(code[:17]))
    return code[17] == _CODE_LETTERS[-weighted % 31]


def likely_the_same(name: str, others: Iterable[str]) -> Iterator[str]:
    """The names that may be of the same firm, likeliest first. They are for a person to judge."""
    scored = ((_likeness(stem(name), stem(other)), other) for other in others if name_key(other) != name_key(name))
    return (other for score, other in sorted(scored, key=lambda pair: (-pair[0], pair[1])) if score)


def _likeness(one: str, other: str) -> float:
    short, long = sorted((one, other), key=len)
    if len(set(short) & set(long)) < _LEAST_LIKENESS * len(set(short)):
        return 0
    likeness = SequenceMatcher(None, short, long).ratio()
    letters = iter(long)
    abbreviates = len(short) > 1 and not short.isascii() and all(letter in letters for letter in short)
    if abbreviates:  # as 青川石化 does 青川石油化工
        return 1 + likeness
    return likeness if likeness >= _LEAST_LIKENESS else 0
