"""Sets of solutions. The program answers the questions about them."""

import itertools
import math
import operator
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from . import numbers
from .calculator import calculator
from .process import Flags, Reply

# The least and the greatest value of each parameter of a family; None is no bound.
Box = Sequence[tuple[int | None, int | None]]

# The most points of a box that is listed at once. A larger one is cut in two.
LARGEST_BOX = 2048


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


def _combination(terms: Sequence[tuple[int, str]]) -> str:
    return " + ".join(f"({numbers.write(a)})*({x})" for a, x in terms) or "0"


def _point(family: Family, parameters: Sequence[str]) -> tuple[int, ...]:
    steps = list(zip(map(numbers.read, parameters), family.directions))
    return tuple(a + sum(k * d[i] for k, d in steps) for i, a in enumerate(family.base))


def _outside(inner: int, dimension: int) -> list[Box]:
    """Disjoint boxes of the points with a coordinate beyond `inner`; all points if that is -1."""
    if inner < 0:
        return [[(None, None)] * dimension]
    return [
        [(-inner, inner)] * i + [side] + [(None, None)] * (dimension - i - 1)
        for i in range(dimension)
        for side in ((inner + 1, None), (None, -inner - 1))
    ]


@dataclass(frozen=True)
class Families:
    """The points of the families that meet all the conditions."""

    unknowns: tuple[str, ...]
    families: tuple[Family, ...]
    conditions: tuple[Condition, ...]
    _flags: Flags = field(default=(), repr=False, compare=False)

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
        return any(self._has_point(family, more=fixed) for family in self.families)

    def is_finite(self) -> bool:
        return all(self._ask("count", family)["count"] != "infinite" for family in self.families)

    def points(self) -> Iterator[dict[str, int]]:
        """Each point once, those near a base first. An infinite set goes on for ever."""
        seen: set[tuple[int, ...]] = set()
        unfinished = list(self.families)
        inner = -1
        for outer in (n if n < 8 else 8 << (n - 8) for n in itertools.count()):
            for family in list(unfinished):
                rest = _outside(inner, len(family.directions))
                rest = [box for box in rest if self._has_point(family, box)]
                if not rest:
                    unfinished.remove(family)
                for point in (
                    inside for box in rest for inside in self._within(family, box, outer)
                ):
                    if point not in seen:
                        # Only families can overlap, and not the boxes of one.
                        seen.update([point] if len(self.families) > 1 else [])
                        yield dict(zip(self.unknowns, point))
            if not unfinished:
                return
            inner = outer

    def _within(self, family: Family, box: Box, radius: int) -> Iterator[tuple[int, ...]]:
        """The points of a box, up to a distance from the base."""
        boxes = [[(-radius if a is None else a, radius if b is None else b) for a, b in box]]
        while boxes:
            box = boxes.pop()
            if math.prod(b - a + 1 for a, b in box) <= LARGEST_BOX:
                sets = self._ask("semilinear", family, box)["sets"]
                yield from sorted({_point(family, found["base"]) for found in sets})
            elif self._has_point(family, box):
                i, (a, b) = max(enumerate(box), key=lambda side: side[1][1] - side[1][0])
                halves = [(a, (a + b) // 2), ((a + b) // 2 + 1, b)]
                halves.sort(key=lambda half: -abs(sum(half)))
                boxes += [[*box[:i], half, *box[i + 1 :]] for half in halves]

    def _has_point(self, family: Family, box: Box = (), more: Sequence[Condition] = ()) -> bool:
        return bool(self._ask("solve", family, box, more)["status"] == "sat")

    def _ask(
        self, query: str, family: Family, box: Box = (), more: Sequence[Condition] = ()
    ) -> Reply:
        """Poses the conditions as a problem in the family's parameters."""
        parameters = [f"k{i}" for i in range(len(family.directions))]
        values = {
            x: _combination([(a, "1"), *((d[i], k) for d, k in zip(family.directions, parameters))])
            for i, (x, a) in enumerate(zip(self.unknowns, family.base))
        }
        constraints = ["z = 0"]
        for k, ends in zip(parameters, box):
            for sign, bound in zip((">=", "<="), ends):
                constraints += [] if bound is None else [f"{k} {sign} {numbers.write(bound)}"]
        for condition in (*self.conditions, *more):
            form = _combination([(a, values[x]) for x, a in condition.form.items()])
            for sign, bound in (
                (">=", condition.min),
                ("<=", condition.max),
                ("!=", condition.excluded),
            ):
                constraints += [] if bound is None else [f"{form} {sign} {numbers.write(bound)}"]
        equations = " and ".join(f"t^{k} = t^{k}" for k in [*parameters, "z"])
        text = f"{query} {equations} over Z where {', '.join(constraints)}"
        return calculator(self._flags).ask("free(t)", text)
