"""SnapPy's manifolds as knap's text, on the generators of their own `fundamental_group()`."""

import operator
import re
from typing import Any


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


def _crossings(manifold: Any) -> dict[int, str]:
    """The loop of each signed generator of the unsimplified presentation.

    SnapPy labels each face with such a generator, and the faces of a spanning tree with 0.
    """
    manifold._choose_generators(False, False)
    tetrahedra = manifold._choose_generators_info()
    ways = {0: ("", "")}
    waiting = [0]
    while waiting:
        here = waiting.pop()
        own = tetrahedra[here]
        for face in range(4):
            if own["generators"][face] == 0 and own["neighbors"][face] not in ways:
                out, home = ways[here]
                ways[own["neighbors"][face]] = f"{out}{face}", f"{own['gluings'][face][face]}{home}"
                waiting.append(own["neighbors"][face])
    return {
        own["generators"][face]: f"{ways[here][0]}{face}{ways[own['neighbors'][face]][1]}"
        for here, own in enumerate(tetrahedra)
        for face in range(4)
    }


def construction(manifold: Any) -> str:
    """The generators stand in it as `{0}`, `{1}`, ..."""
    group = manifold.fundamental_group()
    crossings = _crossings(manifold)
    count = group.num_original_generators()
    originals = [f"x{i + 1}" if count > 26 else chr(ord("a") + i) for i in range(count)]
    loops = (
        "".join(crossings[i] for i in letters(word, originals))
        for word in group.generators_in_originals()
    )
    named = ", ".join(f'{{{i}}} = "{faces}"' for i, faces in enumerate(loops))
    # The second line is the name, which may be any text.
    contents = " ".join(manifold._to_string().split("\n", 2)[2].split())
    return f'manifold("% Triangulation; manifold; {contents}") {{{{ {named} }}}}'
