"""Groups and elements of SymPy and Sage, as knap's text. Neither library is imported.

No foreign text reaches a script, except a generator's name that is plainly a name.
"""

import itertools
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from . import numbers
from .answers import Answer
from .errors import ScriptError
from .process import Process

Run = Callable[[str], list[Answer]]

RESERVED = {"and", "where", "over", "from", "in", "minimize", "maximize", "Comm", "to"}


def _is_name(text: str) -> bool:
    return bool(re.fullmatch("[A-Za-z][A-Za-z0-9_]*", text)) and text not in RESERVED


def _names(wanted: Iterable[object]) -> list[str]:
    """Each name that knap can use, and `g1`, `g2`, ... for the others."""
    texts = [str(own) for own in wanted]
    spare = (name for i in itertools.count(1) if (name := f"g{i}") not in texts)
    return [text if _is_name(text) and texts.count(text) == 1 else next(spare) for text in texts]


def _numbered(count: int) -> list[str]:
    return [f"g{i + 1}" for i in range(count)]


def _product(syllables: Iterable[tuple[str, int]]) -> str:
    return " ".join(x if n == 1 else f"{x}^{numbers.write(n)}" for x, n in syllables) or "1"


@dataclass(frozen=True)
class Group:
    """A group that has been declared. Its generators are in the order of the original's."""

    name: str
    generators: list[str]
    _spell: Callable[[Any], str]

    def word(self, element: Any) -> str:
        """An element as a word, in brackets so that it can take an exponent."""
        return f"({self._spell(element)})"


def declare(run: Run, group: Any, name: str) -> Group:
    if not _is_name(name):
        raise ValueError(f"{name!r} cannot be the name of a group")
    kinds = {kind.__name__ for kind in type(group).__mro__}
    if "PermutationGroup" in kinds:
        return _permutations(run, name, group.generators, _sympy_cycles)
    if "PermutationGroup_generic" in kinds:
        points = {point: i + 1 for i, point in enumerate(group.domain())}
        return _permutations(
            run,
            name,
            group.gens(),
            lambda own: [[points[x] for x in cycle] for cycle in group(own).cycle_tuples()],
        )
    if kinds & {"FreeGroup", "FpGroup"}:
        construction, generators, spell = _sympy_presentation(group)
    elif kinds & {"FreeGroup_class", "FinitelyPresentedGroup"}:
        construction, generators, spell = _sage_presentation(group)
    elif hasattr(group, "coxeter_matrix") and hasattr(group, "simple_reflections"):
        construction, generators, spell = _coxeter(group)
    elif "MatrixGroup_base" in kinds or (isinstance(group, (list, tuple)) and group):
        matrices = group.gens() if "MatrixGroup_base" in kinds else group
        generators, spell = _numbered(len(matrices)), _matrix
        named = (f"{x} = {_matrix(own)}" for x, own in zip(generators, matrices))
        construction = f"matrices({', '.join(named)})"
    else:
        raise TypeError(
            f"knap takes free, finitely presented, permutation, matrix and Coxeter groups, "
            f"and not a {type(group).__name__}"
        )
    run(f"group {name} = {construction}")
    return Group(name, generators, spell)


Converted = tuple[str, list[str], Callable[[Any], str]]


def _presentation(
    names: list[str], relators: Iterable[Any], spell: Callable[[Any], str]
) -> Converted:
    return f"<{', '.join(names)} | {', '.join(map(spell, relators))}>", names, spell


def _sympy_presentation(group: Any) -> Converted:
    free = getattr(group, "free_group", group)
    names = dict(zip(free.symbols, _names(free.symbols)))

    def spell(element: Any) -> str:
        if element not in free:
            raise ValueError(f"{element} is not an element of this group")
        return _product((names[x], n) for x, n in element.array_form)

    return _presentation(list(names.values()), group.relators, spell)


def _sage_presentation(group: Any) -> Converted:
    """A right-angled Artin group comes this way too, so the sense of its edges does not matter."""
    names = _names(group.variable_names() if group.ngens() else [])

    def spell(element: Any) -> str:
        return _product((names[abs(i) - 1], 1 if i > 0 else -1) for i in element.Tietze())

    def spell_own(element: Any) -> str:
        return spell(element if element.parent() is group else group(element))

    relators = group.relations() if hasattr(group, "relations") else []
    return _presentation(names, relators, spell)[0], names, spell_own


def _coxeter(group: Any) -> Converted:
    indices = list(group.index_set())
    names = dict(zip(indices, _names(f"s{i}" for i in indices)))
    orders = group.coxeter_matrix()
    # Sage writes infinity as any number up to -1.
    rows = [[int(orders[i, j]) if orders[i, j] > 0 else 0 for j in indices] for i in indices]

    def spell(element: Any) -> str:
        return _product((names[i], 1) for i in group(element).reduced_word())

    return f"coxeter({', '.join(names.values())}) {rows}", list(names.values()), spell


def _matrix(element: Any) -> str:
    matrix = element.matrix() if hasattr(element, "matrix") else element
    if hasattr(matrix, "base_ring") and matrix.base_ring().characteristic() != 0:
        raise TypeError("knap takes rational matrices; give a finite group by permutations")
    rows = matrix.tolist() if hasattr(matrix, "tolist") else matrix
    return str([[_rational(entry) for entry in row] for row in rows]).replace("'", "")


def _rational(entry: Any) -> str:
    text = numbers.write(entry) if isinstance(entry, int) else str(entry)
    if isinstance(entry, str) or not re.fullmatch("-?[0-9]+(/[0-9]+)?", text):
        raise TypeError(f"knap takes rational matrices, and {text} is not exactly rational")
    return text


def _sympy_cycles(element: Any) -> list[list[int]]:
    return [[point + 1 for point in cycle] for cycle in element.cyclic_form]


def _permutations(
    run: Run, name: str, elements: Sequence[Any], cycles: Callable[[Any], list[list[int]]]
) -> Group:
    def written(element: Any) -> str:
        return "".join(f"({','.join(map(numbers.write, own))})" for own in cycles(element)) or "()"

    generators = _numbered(len(elements))
    named = ", ".join(f"{x} = {written(own)}" for x, own in zip(generators, elements)) or "g1 = ()"

    def spell(element: Any) -> str:
        # The language has no permutations as words, so a program of its own finds the word.
        word = _word_for(named, generators, written(element))
        if word is None:
            raise ValueError(f"{element} is not an element of this group")
        return word

    run(f"group {name} = perm({named})")
    return Group(name, generators, spell)


def _word_for(named: str, generators: list[str], permutation: str) -> str | None:
    own = ", ".join(f"{x} = {x}" for x in generators)
    script = f"group W = perm({named}, e = {permutation}); group H = subgroup(W) {{ {own} }}"
    process = Process()
    try:
        reply = process.ask(f"{script}; use W; member e in H")[-1]
    finally:
        process.close()
    if "error" in reply:
        raise ScriptError([reply])
    return Answer(reply).word
