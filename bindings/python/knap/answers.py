"""The answer to one query."""

import math
from fractions import Fraction
from typing import Any

from . import numbers
from .errors import Unbounded, Unknown
from .families import Families, read_families
from .process import Flags, Reply

UNCHECKED = "rests on unchecked relations"


def _number(text: str) -> int | float:
    return math.inf if text == "infinite" else numbers.read(text)


class Answer:
    """Asking for a result raises `Unknown` if the query was cut short, and so does `bool`."""

    def __init__(self, fields: Reply, flags: Flags = ()) -> None:
        #: All that `knap --json` prints, with `text`, `latex` and any `svg`.
        self.fields = fields
        self.query: str = fields.get("explained") or fields.get("proved") or fields["query"]
        #: "sat", "unsat" or "unknown"; None for a query that has a value.
        self.status: str | None = fields.get("status")
        self.warnings: list[str] = fields.get("warnings", [])
        #: Whether it rests on relations of an `extension` that could not be checked.
        self.unchecked: bool = fields.get("unchecked", False)
        #: Whether `prove` has written a proof, and the checker has accepted it.
        self.checked: bool = fields.get("checked", False)
        #: After `prove`, each generator's images of 1, 2, ... in a quotient without a solution.
        self.quotient: dict[str, list[int]] | None = fields.get("quotient")
        #: Where the solutions are no families, equations for `sympy.sympify` that define them.
        self.system: list[str] | None = fields.get("system")
        self._flags = flags

    def _result(self, key: str, *queries: str) -> Any:
        if self.query not in queries:
            raise AttributeError(f"`{self.query}` has no {key}; {', '.join(queries)} do")
        if self.status == "unknown":
            raise Unknown(self.fields["reason"])
        return self.fields.get(key)

    def __bool__(self) -> bool:
        """Whether there is a solution, or a `check` holds."""
        if self.status == "unknown":
            raise Unknown(self.fields["reason"])
        return self.status != "unsat" and self.fields.get("value") is not False

    @property
    def solution(self) -> dict[str, int] | None:
        """None says that there is no solution. An unbounded objective raises `Unbounded`."""
        found = self._result("solution", "solve", "knapsack", "subsetsum")
        point = None if found is None else {x: numbers.read(n) for x, n in found.items()}
        if self.fields.get("objective") == "unbounded":
            raise Unbounded(point or {})
        return point

    @property
    def objective(self) -> int | float | None:
        """The optimum, which may be `math.inf` or its negative. None says there is no solution."""
        if "maximize" not in self.fields:
            raise AttributeError("only a query with `minimize` or `maximize` has an objective")
        found = self._result("objective", "solve", "knapsack", "subsetsum")
        if found == "unbounded":
            return math.inf if self.fields["maximize"] else -math.inf
        return None if found is None else numbers.read(found)

    @property
    def families(self) -> Families:
        """The solutions. Those of a formula have a `Piece` in place of each `Family`."""
        self._result("families", "solutions")
        return read_families(self.fields, self._flags)

    @property
    def found(self) -> Families:
        """The solutions that `solutions` has found. If its status is "unknown", there may be more."""
        if self.status == "unknown" and "found" in self.fields:
            return read_families(self.fields, self._flags)
        return self.families

    @property
    def value(self) -> bool | int | float:
        """The result of `check`, `length`, `order`, `index` or `count`. Infinity is `math.inf`."""
        key = "count" if self.query == "count" else "value"
        found = self._result(key, "check", "assert", "length", "order", "index", "count")
        return found if isinstance(found, bool) else _number(found)

    @property
    def word(self) -> str | None:
        """None says that there is no such word."""
        found: str | None = self._result("word", "reduce", "member", "conjugate")
        if self.fields.get("abridged"):
            raise Unknown("the word is too long to print")
        if "run" in self.fields:
            raise AttributeError('an automaton gives a run, which is in `fields["run"]`')
        return found

    @property
    def matrix(self) -> list[list[Fraction | str]]:
        """An entry that is not rational is text, with `i`, `sqrt(n)` and `E(n)`."""

        def read(entry: str) -> Fraction | str:
            is_rational = entry.lstrip("-").replace("/", "").isdigit()
            return Fraction(*map(numbers.read, entry.split("/"))) if is_rational else entry

        return [list(map(read, row)) for row in self._result("value", "matrix")]

    def __repr__(self) -> str:
        return str(self.fields["text"]) + (f"    ({UNCHECKED})" if self.unchecked else "")

    def _repr_latex_(self) -> str | None:
        if "svg" in self.fields or "steps" in self.fields or "run" in self.fields:
            return None
        doubt = f" \\quad \\text{{({UNCHECKED})}}" if self.unchecked else ""
        return f"$\\displaystyle {self.fields['latex']}{doubt}$"

    def _repr_svg_(self) -> str | None:
        return self.fields.get("svg")
