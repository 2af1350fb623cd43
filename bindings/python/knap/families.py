"""Sets of solutions. The program answers the questions about them."""

import itertools
import math
import operator
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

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
    """A linear form in the unknowns, with its bounds or a value that it must not have.

    With a modulus, it must not be congruent to that value.
    """

    form: Mapping[str, int]
    min: int | None = None
    max: int | None = None
    excluded: int | None = None
    modulus: int | None = None


@dataclass(frozen=True)
class Piece(Family):
    """The points of a family that meet some further conditions."""

    conditions: tuple[Condition, ...] = ()


def _vector(entries: list[str]) -> tuple[int, ...]:
    return tuple(map(numbers.read, entries))


def _conditions(replies: list[Reply]) -> tuple[Condition, ...]:
    return tuple(
        Condition(
            {x: numbers.read(a) for x, a in reply["form"].items()},
            *(
                numbers.read(reply[key]) if key in reply else None
                for key in ("min", "max", "not", "modulus")
            ),
        )
        for reply in replies
    )


def _family(reply: Reply) -> Family:
    base, directions = _vector(reply["base"]), tuple(map(_vector, reply["directions"]))
    if "conditions" in reply:
        return Piece(base, directions, _conditions(reply["conditions"]))
    return Family(base, directions)


def read_families(answer: Reply, flags: Flags) -> "Families":
    """The set that the JSON of `solutions` has."""
    families = next(answer[key] for key in ("families", "pieces", "found") if key in answer)
    conditions = _conditions(answer.get("conditions", []))
    return Families(tuple(answer["unknowns"]), tuple(map(_family, families)), conditions, flags)


def _combination(terms: Sequence[tuple[int, str]]) -> str:
    return " + ".join(f"({numbers.write(a)})*({x})" for a, x in terms) or "0"


def _constraints(condition: Condition, values: Mapping[str, str]) -> list[str]:
    """The condition as text, with these forms for the unknowns."""
    form = _combination([(a, values[x]) for x, a in condition.form.items()])
    modulus = "" if condition.modulus is None else f" mod {numbers.write(condition.modulus)}"
    bounds = ((">=", condition.min, ""), ("<=", condition.max, ""))
    return [
        f"{form} {sign} {numbers.write(bound)}{ending}"
        for sign, bound, ending in (*bounds, ("!=", condition.excluded, modulus))
        if bound is not None
    ]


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


@dataclass(frozen=True, eq=False)
class Families:
    """The points of the families that meet all the conditions.

    Sets in the same unknowns, in any order, have `&`, `|`, `-`, `^` and the comparisons.
    """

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

    def __and__(self, other: "Families") -> "Families":
        return self._combined(other, "A and B")

    def __or__(self, other: "Families") -> "Families":
        return self._combined(other, "A or B")

    def __sub__(self, other: "Families") -> "Families":
        return self._combined(other, "A and not B")

    def __xor__(self, other: "Families") -> "Families":
        return self._combined(other, "A and not B or B and not A")

    def __le__(self, other: "Families") -> bool:
        return bool(self._ask_with(other, "solve", "A and not B")["status"] == "unsat")

    def __lt__(self, other: "Families") -> bool:
        return self <= other and not other <= self

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Families):
            return NotImplemented
        return set(self.unknowns) == set(other.unknowns) and self <= other <= self

    def __hash__(self) -> int:
        return hash((frozenset(self.unknowns), bool(self)))

    def _combined(self, other: "Families", formula: str) -> "Families":
        answer = self._ask_with(other, "solutions", formula)
        found = read_families(answer, self._flags)
        names = dict(zip(found.unknowns, self.unknowns, strict=True))
        pieces = [
            Piece(
                piece.base,
                piece.directions,
                tuple(
                    replace(condition, form={names[x]: a for x, a in condition.form.items()})
                    for condition in found._conditions_on(piece)
                ),
            )
            for piece in found.families
        ]
        return Families(self.unknowns, tuple(pieces), (), self._flags)

    def _ask_with(self, other: "Families", query: str, formula: str) -> Reply:
        """Asks about a formula in which A is this set and B the other."""
        if not isinstance(other, Families):
            raise TypeError("a set of solutions is combined or compared only with another")
        if set(self.unknowns) != set(other.unknowns):
            raise ValueError(f"the sets have other unknowns: {self.unknowns} and {other.unknowns}")
        names = {x: f"x{i}" for i, x in enumerate(self.unknowns)}
        point = f"({', '.join(names.values())})"
        script = [
            f"define A{point} = {self._formula(names)} over Z",
            f"define B{point} = {other._formula(names)} over Z",
            f"{query} {formula.replace('A', f'A{point}').replace('B', f'B{point}')} over Z",
        ]
        return calculator(self._flags).ask("free(t)", "; ".join(script))

    def _formula(self, names: Mapping[str, str]) -> str:
        """The set as a formula, with these names for the unknowns."""
        cases = []
        for family in self.families:
            parameters, values = self._values(family)
            parts = ["0 = 0", *(f"{names[x]} = {value}" for x, value in values.items())]
            for condition in self._conditions_on(family):
                parts += _constraints(condition, names)
            quantifier = f"exists {', '.join(parameters)}: " if parameters else ""
            cases.append(f"({quantifier}{' and '.join(parts)})")
        return " or ".join(cases) or "0 != 0"

    def _conditions_on(self, family: Family) -> tuple[Condition, ...]:
        return self.conditions + (family.conditions if isinstance(family, Piece) else ())

    def _values(self, family: Family) -> tuple[list[str], dict[str, str]]:
        """Names for the family's parameters, and each unknown as a form in them."""
        parameters = [f"k{i}" for i in range(len(family.directions))]
        return parameters, {
            x: _combination([(a, "1"), *((d[i], k) for d, k in zip(family.directions, parameters))])
            for i, (x, a) in enumerate(zip(self.unknowns, family.base))
        }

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
        parameters, values = self._values(family)
        constraints = ["z = 0"]
        for k, ends in zip(parameters, box):
            for sign, bound in zip((">=", "<="), ends):
                constraints += [] if bound is None else [f"{k} {sign} {numbers.write(bound)}"]
        for condition in (*self._conditions_on(family), *more):
            constraints += _constraints(condition, values)
        equations = " and ".join(f"t^{k} = t^{k}" for k in [*parameters, "z"])
        text = f"{query} {equations} over Z where {', '.join(constraints)}"
        return calculator(self._flags).ask("free(t)", text)
