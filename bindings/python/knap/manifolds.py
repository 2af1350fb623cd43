"""SnapPy's manifolds as knap's text, on the generators of their `fundamental_group()`."""

import contextlib
import operator
import re
from typing import Any

from . import descriptions
from .calculator import calculator
from .errors import ScriptError
from .process import Flags


def letters(word: Any, names: list[str]) -> list[int]:
    """A word of SnapPy as signed positions from 1. It may be `aB`, `a*b^-1` or such a list."""
    if isinstance(word, str):
        name = r"[a-zA-Z][0-9]*"
        if not re.fullmatch(rf"\s*({name}(\^-1)?[\s*]*)*", word):
            raise ValueError(f"{word!r} is not a word as SnapPy writes them")
        found = re.findall(rf"({name})(\^-1)?", word)
        positions = [names.index(x.lower()) + 1 if x.lower() in names else 0 for x, _ in found]
        signs = [-1 if x[0].isupper() != bool(inverse) else 1 for x, inverse in found]
        word = map(operator.mul, positions, signs)
    signed = list(map(operator.index, word))
    if not all(0 < abs(i) <= len(names) for i in signed):
        raise ValueError("that is not a word in the generators of this manifold")
    return signed


def _crossings(manifold: Any) -> dict[str, int]:
    """The loop through each face, with its signed generator in the unsimplified presentation.

    A trivial loop has 0, and the faces of some of those are a spanning tree.
    """
    manifold._choose_generators(False, False)
    tetrahedra = manifold._choose_generators_info()
    ways = {0: ("", "")}
    waiting = [0]
    while waiting:
        here = waiting.pop()
        tetrahedron = tetrahedra[here]
        for face in range(4):
            if tetrahedron["generators"][face] == 0 and tetrahedron["neighbors"][face] not in ways:
                out, home = ways[here]
                ways[tetrahedron["neighbors"][face]] = (
                    f"{out}{face}",
                    f"{tetrahedron['gluings'][face][face]}{home}",
                )
                waiting.append(tetrahedron["neighbors"][face])
    return {
        f"{ways[here][0]}{face}{ways[there][1]}": tetrahedron["generators"][face]
        for here, tetrahedron in enumerate(tetrahedra)
        for face, there in enumerate(tetrahedron["neighbors"])
    }


def written(word: list[int]) -> str:
    """With `{0}`, `{1}`, ... for the generators."""
    return " ".join(f"{{{abs(i) - 1}}}" + "^-1" * (i < 0) for i in word) or "1"


def _substituted(word: list[int], images: list[list[int]]) -> list[int]:
    return [
        j for i in word for j in (images[i - 1] if i > 0 else [-k for k in images[-i - 1][::-1]])
    ]


def _declaration(manifold: Any, group: Any, isomorphism: descriptions.Isomorphism) -> str:
    """The named generators are the sources of an isomorphism to the manifold's group.

    The loop through each face is listed with its word, which lets knap prove that the
    named ones generate the whole group.
    """
    labels = _crossings(manifold)
    crossings = {label: faces for faces, label in labels.items()}
    count = group.num_original_generators()
    originals = [f"x{i + 1}" if count > 26 else chr(ord("a") + i) for i in range(count)]
    in_originals = [letters(word, originals) for word in group.generators_in_originals()]
    loops = (
        "".join(crossings[i] for i in _substituted(word, in_originals))
        for word in isomorphism.images
    )
    items = [f'{{{i}}} = "{faces}"' for i, faces in enumerate(loops)]
    words = [letters(word, group.generators()) for word in ["", *group.original_generators()]]
    for faces, label in labels.items():
        if label >= 0:
            items.append(
                f'"{faces}" = {written(_substituted(words[label], isomorphism.preimages))}'
            )
    # The second line is the name, which may be any text.
    contents = " ".join(manifold._to_string().split("\n", 2)[2].split())
    return f'manifold("% Triangulation; manifold; {contents}") {{{{ {", ".join(items)} }}}}'


def construction(given: Any, flags: Flags) -> str:
    """The generators stand in it as `{0}`, `{1}`, ...

    Another description of the manifold is taken once knap has shown that the map to its group is
    onto and respects the relators. These groups are Hopfian, so it is an isomorphism.
    """
    manifold = given if hasattr(given, "solution_type") else given.with_hyperbolic_structure()
    group, wanted = manifold.fundamental_group(), given.fundamental_group()
    if (group.relators(), group.generators_in_originals()) != (
        wanted.relators(),
        wanted.generators_in_originals(),
    ):
        raise TypeError("SnapPy has other generators for this Triangulation than for its Manifold")
    names = [f"g{i}" for i in range(group.num_generators())]
    relators = [written(word).format(*names) for word in group.relators(as_int_list=True)]
    for other, isomorphism in descriptions.geometric(manifold):
        text = _declaration(other, other.fundamental_group(), isomorphism)
        ask = calculator(flags).ask
        with contextlib.suppress(ScriptError):
            if all(ask(text.format(*names), f"check {word} = 1")["value"] for word in relators):
                return text
    identity = [[i + 1] for i in range(len(names))]
    return _declaration(manifold, group, descriptions.Isomorphism(identity, identity))
