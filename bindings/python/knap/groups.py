"""Groups and elements of SymPy, Sage and SnapPy, as knap's text. None of them is imported.

Generators stand in that text as `{0}`, `{1}`, ..., so no foreign text reaches it.
"""

import functools
import itertools
import operator
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from . import entries, manifolds, numbers
from .answers import Answer
from .calculator import calculator
from .errors import ScriptError, Unknown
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


def convert(group: Any, flags: Flags) -> Converted:
    kinds = entries.kinds(group)
    if "PermutationGroup" in kinds:
        return _permutations(group.generators, _cycles, flags)
    if "PermutationGroup_generic" in kinds:
        points = {point: i + 1 for i, point in enumerate(group.domain())}
        return _permutations(
            group.gens(),
            lambda p: [[points[x] for x in cycle] for cycle in group(p).cycle_tuples()],
            flags,
            repr(points),
        )
    if kinds & {"Triangulation", "TriangulationHP"} and hasattr(group, "dehn_fill"):
        return _manifold(group, flags)
    if "CFundamentalGroup" in kinds:
        names = list(group.generators())
        spell = _snappy_words(names)
        return Converted(names, _presentation(len(names), map(spell, group.relators())), spell)
    if kinds & {"FreeGroup", "FpGroup"}:
        return _sympy_presentation(group)
    if "BraidGroup_class" in kinds:
        names = [f"s{i}" for i in range(1, group.strands())]
        return Converted(names, f"braid({group.strands()})", _sage_words(group))
    if kinds & {"FreeGroup_class", "FinitelyPresentedGroup"}:
        return _sage_presentation(group)
    if "CoxeterGroups.parent_class" in kinds:
        return _coxeter(group)
    if "MatrixGroup_base" in kinds:
        return _matrices(group.gens(), flags)
    if isinstance(group, (list, tuple)) and group:
        if hasattr(group[0], "cyclic_form") or hasattr(group[0], "cycle_tuples"):
            return _permutations(group, _cycles, flags)
        return _matrices(group, flags)
    raise TypeError(
        "knap takes free, finitely presented, permutation, matrix, braid and Coxeter groups, "
        "SnapPy's manifolds and their groups, "
        f"and lists of matrices or permutations, but not this {type(group).__name__}"
    )


def _product(syllables: Iterable[tuple[int, int]]) -> str:
    powers = (f"{{{i}}}" + ("" if n == 1 else f"^{numbers.write(n)}") for i, n in syllables)
    return " ".join(powers) or "1"


def _generators(count: int) -> str:
    return ", ".join(f"{{{i}}}" for i in range(count))


def _named(values: Iterable[str]) -> str:
    return ", ".join(f"{{{i}}} = {value}" for i, value in enumerate(values))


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


def _snappy_words(names: list[str]) -> Callable[[Any], str]:
    return lambda word: manifolds.written(manifolds.letters(word, names))


def _manifold(manifold: Any, flags: Flags) -> Converted:
    names = list(manifold.fundamental_group().generators())
    return Converted(names, manifolds.construction(manifold, flags), _snappy_words(names))


def _coxeter(group: Any) -> Converted:
    """Sage multiplies out each word, since its reduced words read backwards in some groups."""
    indices = list(group.index_set())
    orders = group.coxeter_matrix()
    # Sage writes infinity as any number up to -1.
    rows = [[int(orders[i, j]) if orders[i, j] > 0 else 0 for j in indices] for i in indices]

    def product(word: Iterable[Any]) -> Any:
        return functools.reduce(operator.mul, map(group.simple_reflection, word), group.one())

    for i, j in itertools.combinations_with_replacement(range(len(indices)), 2):
        rotation = product([indices[i], indices[j]])
        if rotation ** rows[i][j] != group.one() or (i != j and rotation == group.one()):
            raise TypeError("these reflections do not have the orders of the Coxeter matrix")

    def spell(element: Any) -> str:
        element = group(element)
        reduced = list(element.reduced_word())
        for word in reduced, reduced[::-1]:
            if product(word) == element:
                return _product((indices.index(i), 1) for i in word)
        raise ValueError(f"{element} is not the product of its reduced word")

    construction = f"coxeter({_generators(len(indices))}) {rows}"
    return Converted([f"s{i}" for i in indices], construction, spell)


def _samples(elements: Sequence[Any]) -> Iterable[tuple[Any, Any]]:
    """The pairs whose products are compared with the library's."""
    pairs = itertools.product(list(elements)[:3], repeat=2)
    return ((u, v) for u, v in pairs if type(u) is type(v))


def _rows(element: Any) -> list[list[Any]]:
    matrix = element.matrix() if hasattr(element, "matrix") else element
    kinds = entries.kinds(matrix)
    if "DomainMatrix" in kinds:
        is_finite = matrix.domain.is_FiniteField
        return list(matrix.to_list() if is_finite else matrix.to_Matrix().tolist())
    # Another kind of array may have another arithmetic, which its list would lose.
    if "ndarray" in kinds and not type(matrix).__module__.startswith("numpy"):
        raise TypeError(f"knap does not know the entries of this {type(matrix).__name__}")
    try:
        return [list(row) for row in (matrix.tolist() if hasattr(matrix, "tolist") else matrix)]
    except TypeError:
        raise TypeError(
            "a matrix is a list of rows, and a permutation is one of SymPy or Sage; "
            f"this {type(element).__name__} is neither"
        ) from None


def _matrices(elements: Sequence[Any], flags: Flags) -> Converted:
    def moduli(element: Any) -> set[int]:
        return {entries.modulus(entry) for row in _rows(element) for entry in row} - {0}

    modulus = moduli(elements[0])

    def spell(element: Any) -> str:
        if moduli(element) != modulus or len(modulus) > 1:
            raise ValueError("these matrices are over rings of different characteristics")
        return str([list(map(entries.write, row)) for row in _rows(element)]).replace("'", "")

    suffix = "".join(f" mod {n}" for n in modulus)
    construction = f"matrices({_named(map(spell, elements))}){suffix}"
    _compare_products(elements, spell, suffix, flags)
    return Converted([""] * len(elements), construction, spell)


def _compare_products(
    elements: Sequence[Any], spell: Callable[[Any], str], suffix: str, flags: Flags
) -> None:
    """Lists have no product, and NumPy's overflows. A product that knap refuses shows nothing."""
    size = len(_rows(elements[0]))
    trivial = f"matrices(g = {[[int(i == j) for j in range(size)] for i in range(size)]}){suffix}"
    for u, v in _samples(elements):
        if not type(u).__module__.startswith(("sage.", "sympy.", "flint.")):
            continue
        try:
            query = f"check ({spell(u)}) ({spell(v)}) = {spell(u * v)}"
            is_alike = calculator(flags).ask(trivial, query)["value"]
        except (TypeError, ValueError, ScriptError, Unknown):
            continue
        if not is_alike:
            raise TypeError(f"this {type(u).__name__} does not multiply as knap's matrices do")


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
        return (
            "".join(f"({','.join(map(numbers.write, cycle))})" for cycle in cycles(element)) or "()"
        )

    def images(element: Any) -> dict[int, int]:
        closed = ([*points, points[0]] for points in map(list, cycles(element)))
        return {x: y for points in closed for x, y in itertools.pairwise(points)}

    for u, v in _samples(elements):
        first, second, product = images(u), images(v), images(u * v)
        for x in first | second | product:
            if product.get(x, x) != second.get(first.get(x, x), first.get(x, x)):
                raise TypeError("knap multiplies permutations from left to right, and these do not")

    generators = list(map(written, elements)) or ["()"]
    construction = f"perm({_named(generators)})"
    plain = construction.format(*(f"g{i}" for i in range(len(generators))))

    def spell(element: Any) -> str:
        word = Answer(calculator(flags).ask(plain, f"member {written(element)} in G")).word
        if word is None:
            raise ValueError(f"{element} is not an element of this group")
        return re.sub("g([0-9]+)", r"{\1}", word)

    return Converted([""] * len(generators), construction, spell, points)
