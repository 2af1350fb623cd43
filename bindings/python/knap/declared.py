"""The groups that a session has been given, and the names of their generators.

A word is text, and knap reads a name in whichever group is current. So a name that the client makes
up serves one group only, and a word says which group it is from once its names are shared.
"""

import hashlib
import itertools
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from . import groups
from .errors import ScriptError
from .process import Flags

RESERVED = {"and", "where", "over", "from", "in", "minimize", "maximize", "Comm", "to"}


def _is_name(text: str) -> bool:
    return bool(re.fullmatch("[A-Za-z][A-Za-z0-9_]*", text)) and text not in RESERVED


@dataclass(frozen=True)
class Group:
    """A group that has been declared. Its generators are in the order of the original's."""

    name: str
    generators: list[str]
    _spell: Callable[[Any], str]

    def word(self, element: Any) -> str:
        """An element as a word, in brackets so that it can take an exponent."""
        return f"({self._spell(element)})"


class Declarations:
    def __init__(self, flags: Flags) -> None:
        self._flags = flags
        #: For each different group, a second name that is never defined again, and its generators.
        self._known: dict[tuple[str, ...], tuple[str, list[str]]] = {}

    def declare(self, run: Callable[[str], object], group: Any, name: str) -> Group:
        if not isinstance(name, str) or not _is_name(name):
            raise ValueError(f"{name!r} cannot be the name of a group")
        converted = groups.convert(group, self._flags)
        key = (converted.construction, converted.points, *converted.names)
        if key in self._known:
            alias, names = self._known[key]
            run(f"group {name} = {alias}")
        else:
            # The digest keeps the name apart from any that a script defines.
            digest = hashlib.sha256(repr(key).encode()).hexdigest()[:8]
            alias, names = f"_group{len(self._known) + 1}_{digest}", self._names(converted.names)
            construction = converted.construction.format(*names)
            try:
                run(f"group {name} = {construction}; group {alias} = {name}; use {name}")
            except ScriptError as error:
                if construction.startswith("manifold("):
                    raise error.without_source() from None
                raise
            self._known[key] = alias, names

        def spell(element: Any) -> str:
            others = (used for other, used in self._known.values() if other != alias)
            is_shared = not set(names).isdisjoint(itertools.chain(*others))
            tied = [f"{alias}.{i + 1}" for i in range(len(names))]
            return converted.spell(element).format(*(tied if is_shared else names))

        return Group(name, list(names), spell)

    def _names(self, wanted: Iterable[str]) -> list[str]:
        """Each name that knap can use, and the next of `g1`, `g2`, ... for the others."""
        texts = list(wanted)
        taken = set(texts).union(*(used for _, used in self._known.values()))
        spare = (name for i in itertools.count(1) if (name := f"g{i}") not in taken)
        return [
            text if _is_name(text) and texts.count(text) == 1 else next(spare) for text in texts
        ]
