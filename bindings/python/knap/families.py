"""Sets of solutions. The program answers the questions about them, in a session of their own."""

import functools
import itertools
import operator
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from . import numbers
from .errors import ScriptError, Unknown
from .process import Process, Reply


@dataclass(frozen=True)
class Family:
    """A base point plus all integer combinations of some directions."""

    base: tuple[int, ...]
    directions: tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Condition:
    """A linear form in the unknowns, with its bounds or a value that it must not have."""

    form: Mapping[str, int]
    min: int | None = None
    max: int | None = None
    excluded: int | None = None


@functools.cache
def _calculator(owner: int) -> Process:
    """One for each interpreter, since a forked one cannot share its parent's."""
    process = Process()
    process.ask("group Z = free(t)")
    return process


def _combination(terms: Sequence[tuple[int, str]]) -> str:
    return " + ".join(f"({numbers.write(a)})*({x})" for a, x in terms) or "0"


@dataclass(frozen=True)
class Families:
    """The points of the families that meet all the conditions."""

    unknowns: tuple[str, ...]
    families: tuple[Family, ...]
    conditions: tuple[Condition, ...]

    def __bool__(self) -> bool:
        return bool(self.families)

    def __contains__(self, point: Mapping[str, int] | Sequence[int]) -> bool:
        """A point maps the unknowns to integers, or lists their values in order."""
        named = (
            point if isinstance(point, Mapping) else dict(zip(self.unknowns, point, strict=True))
        )
        if set(named) != set(self.unknowns):
            raise ValueError(f"a point gives a value to each of {', '.join(self.unknowns)}")
        values = {x: operator.index(value) for x, value in named.items()}
        fixed = [Condition({x: 1}, value, value) for x, value in values.items()]
        return any(self._ask("solve", own, fixed)["status"] == "sat" for own in self.families)

    def is_finite(self) -> bool:
        return all(self._ask("count", own)["count"] != "infinite" for own in self.families)

    def points(self) -> Iterator[dict[str, int]]:
        """Each point once, those near a base first. An infinite set goes on for ever."""
        seen: set[tuple[int, ...]] = set()
        counts = {own: self._ask("count", own)["count"] for own in self.families}
        for radius in (n if n < 8 else 8 << (n - 8) for n in itertools.count()):
            for family, count in list(counts.items()):
                found = self._near(family, radius)
                yield from (dict(zip(self.unknowns, own)) for own in sorted(found - seen))
                seen |= found
                if str(len(found)) == count:
                    del counts[family]
            if not counts:
                return

    def _near(self, family: Family, radius: int) -> set[tuple[int, ...]]:
        found = set()
        for own in self._ask("semilinear", family, radius=radius)["sets"]:
            steps = list(zip(map(numbers.read, own["base"]), family.directions))
            found.add(tuple(a + sum(k * d[i] for k, d in steps) for i, a in enumerate(family.base)))
        return found

    def _ask(
        self, query: str, family: Family, more: Sequence[Condition] = (), radius: int | None = None
    ) -> Reply:
        """Poses the conditions as a problem in the family's parameters."""
        parameters = [f"k{i}" for i in range(len(family.directions))]
        values = {
            x: _combination([(a, "1"), *((d[i], k) for d, k in zip(family.directions, parameters))])
            for i, (x, a) in enumerate(zip(self.unknowns, family.base))
        }
        constraints = ["z = 0"]
        constraints += [f"{k} in {-radius}..{radius}" for k in parameters if radius is not None]
        for own in (*self.conditions, *more):
            form = _combination([(a, values[x]) for x, a in own.form.items()])
            for sign, bound in (">=", own.min), ("<=", own.max), ("!=", own.excluded):
                constraints += [] if bound is None else [f"{form} {sign} {numbers.write(bound)}"]
        equations = " and ".join(f"t^{k} = t^{k}" for k in [*parameters, "z"])
        text = f"{query} {equations} over Z where {', '.join(constraints)}"
        reply = _calculator(os.getpid()).ask(text)[-1]
        if "error" in reply:
            raise ScriptError([reply])
        if reply["status"] == "unknown":
            raise Unknown(reply["reason"])
        return reply
