"""Groups and elements of SymPy, Sage and SnapPy, as knap's text. None of them is imported.

Generators stand in that text as `{0}`, `{1}`, ..., so no foreign text reaches it.
"""

import operator
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from . import entries, manifolds, numbers
from .answers import Answer
from .calculator import calculator
from .process import Flags

Cycles = Callable[[Any], Iterable[Iterable[int]]]


@dataclass(frozen=True)
class Converted:
    #: What the generators were called; "" for one without a name.
    names: list[str]
    construction: str
    spell: Callable[[Any], str]
    #: What the numbers in a permutation stand for.
    points: str = ""


def _kinds(thing: Any) -> set[str]:
    return {kind.__name__ for kind in type(thing).__mro__}


def convert(group: Any, flags: Flags) -> Converted:
    kinds = _kinds(group)
    if "PermutationGroup" in kinds:
        return _permutations(group.generators, _cycles, flags)
    if "PermutationGroup_generic" in kinds:
        points = {point: i + 1 for i, point in enumerate(group.domain())}
        return _permutations(
            group.gens(),
            lambda own: [[points[x] for x in cycle] for cycle in group(own).cycle_tuples()],
            flags,
            repr(points),
        )
    if kinds & {"Triangulation", "TriangulationHP"} and hasattr(group, "dehn_fill"):
        return _manifold(group)
    if kinds & {"FreeGroup", "FpGroup"}:
        return _sympy_presentation(group)
    if "BraidGroup_class" in kinds:
        names = [f"s{i}" for i in range(1, group.strands())]
        return Converted(names, f"braid({group.strands()})", _sage_words(group))
    if kinds & {"FreeGroup_class", "FinitelyPresentedGroup"}:
        return _sage_presentation(group)
    if hasattr(group, "coxeter_matrix") and hasattr(group, "simple_reflections"):
        return _coxeter(group)
    if "MatrixGroup_base" in kinds:
        return _matrices(group.gens())
    if isinstance(group, (list, tuple)) and group:
        if hasattr(group[0], "cyclic_form") or hasattr(group[0], "cycle_tuples"):
            return _permutations(group, _cycles, flags)
        return _matrices(group)
    raise TypeError(
        "knap takes free, finitely presented, permutation, matrix, braid and Coxeter groups, "
        "SnapPy's manifolds, "
        f"and lists of matrices or permutations, but not this {type(group).__name__}"
    )


def _product(syllables: Iterable[tuple[int, int]]) -> str:
    powers = (f"{{{i}}}" + ("" if n == 1 else f"^{numbers.write(n)}") for i, n in syllables)
    return " ".join(powers) or "1"


def _generators(count: int) -> str:
    return ", ".join(f"{{{i}}}" for i in range(count))


def _named(values: Iterable[str]) -> str:
    return ", ".join(f"{{{i}}} = {own}" for i, own in enumerate(values))


def _presentation(count: int, relators: Iterable[str]) -> str:
    return f"<{_generators(count)} | {', '.join(relators)}>"


def _sympy_presentation(group: Any) -> Converted:
    free = getattr(group, "free_group", group)
    positions = {symbol: i for i, symbol in enumerate(free.symbols)}

    def spell(element: Any) -> str:
        if element not in free:
            raise ValueError("that is not an element of this group")
        return _product((positions[x], n) for x, n in element.array_form)

    construction = _presentation(len(positions), map(spell, group.relators))
    return Converted(list(map(str, free.symbols)), construction, spell)


def _tietze(element: Any) -> str:
    return _product((abs(i) - 1, 1 if i > 0 else -1) for i in element.Tietze())


def _sage_words(group: Any) -> Callable[[Any], str]:
    def spell(element: Any) -> str:
        is_own = hasattr(element, "parent") and element.parent() is group
        return _tietze(element if is_own else group(element))

    return spell


def _sage_presentation(group: Any) -> Converted:
    """A right-angled Artin group comes this way too, so the sense of its edges does not matter."""
    names = list(group.variable_names() if group.ngens() else [])
    relators = group.relations() if hasattr(group, "relations") else []
    return Converted(names, _presentation(len(names), map(_tietze, relators)), _sage_words(group))


def _manifold(manifold: Any) -> Converted:
    names = list(manifold.fundamental_group().generators())

    def spell(word: Any) -> str:
        return _product((abs(i) - 1, 1 if i > 0 else -1) for i in manifolds.letters(word, names))

    return Converted(names, manifolds.construction(manifold), spell)


def _coxeter(group: Any) -> Converted:
    indices = list(group.index_set())
    orders = group.coxeter_matrix()
    # Sage writes infinity as any number up to -1.
    rows = [[int(orders[i, j]) if orders[i, j] > 0 else 0 for j in indices] for i in indices]

    def spell(element: Any) -> str:
        return _product((indices.index(i), 1) for i in group(element).reduced_word())

    construction = f"coxeter({_generators(len(indices))}) {rows}"
    return Converted([f"s{i}" for i in indices], construction, spell)


def _matrices(elements: Sequence[Any]) -> Converted:
    def matrix(element: Any) -> Any:
        return element.matrix() if hasattr(element, "matrix") else element

    modulus = entries.modulus(matrix(elements[0]))

    def spell(element: Any) -> str:
        own = matrix(element)
        if entries.modulus(own) != modulus:
            raise ValueError("these matrices are over rings of different characteristics")
        try:
            rows = [list(row) for row in (own.tolist() if hasattr(own, "tolist") else own)]
        except TypeError:
            raise TypeError(
                "a matrix is a list of rows, and a permutation is one of SymPy or Sage; "
                f"this {type(element).__name__} is neither"
            ) from None
        return str([[entries.write(entry) for entry in row] for row in rows]).replace("'", "")

    construction = f"matrices({_named(map(spell, elements))})" + f" mod {modulus}" * (modulus > 0)
    return Converted([""] * len(elements), construction, spell)


def _cycles(element: Any) -> list[list[int]]:
    """SymPy counts points from 0, and Sage from 1."""
    if hasattr(element, "cyclic_form"):
        return [[point + 1 for point in cycle] for cycle in element.cyclic_form]
    cycles = element.cycle_tuples() if hasattr(element, "cycle_tuples") else None
    if cycles is None or not all(hasattr(x, "__index__") and x >= 0 for c in cycles for x in c):
        raise TypeError(f"this {type(element).__name__} is no permutation of natural numbers")
    return [list(map(operator.index, cycle)) for cycle in cycles if len(cycle) > 1]


def _permutations(
    elements: Sequence[Any], cycles: Cycles, flags: Flags, points: str = ""
) -> Converted:
    def written(element: Any) -> str:
        return "".join(f"({','.join(map(numbers.write, own))})" for own in cycles(element)) or "()"

    generators = list(map(written, elements)) or ["()"]
    construction = f"perm({_named(generators)})"
    plain = construction.format(*(f"g{i}" for i in range(len(generators))))

    def spell(element: Any) -> str:
        word = Answer(calculator(flags).ask(plain, f"member {written(element)} in G")).word
        if word is None:
            raise ValueError(f"{element} is not an element of this group")
        return re.sub("g([0-9]+)", r"{\1}", word)

    return Converted([""] * len(generators), construction, spell, points)
