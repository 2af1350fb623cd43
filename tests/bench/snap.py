"""SnapPy's part in the benchmark of manifolds.

It writes triangulations into the folder that is its argument, and prints JSON: their declarations,
and two long words with the time that SnapPy's high-precision holonomy takes for each.
"""

import contextlib
import importlib
import json
import random
import sys
import time
from pathlib import Path
from typing import Any

snappy = importlib.import_module("snappy")
GEOMETRIC = "all tetrahedra positively oriented"
LETTERS = 10_000


def declared(manifold: Any, folder: Path) -> str:
    path = folder / f"{len(list(folder.iterdir()))}.tri"
    manifold.save(str(path))
    return f'group G = manifold("{path}")'


def sample(rng: random.Random, census: Any) -> Any:
    while True:
        manifold = census[rng.randrange(len(census))]
        if manifold.solution_type() == GEOMETRIC:
            return manifold


def large(rng: random.Random) -> Any:
    """A punctured torus bundle, whose triangulation has a tetrahedron for each letter."""
    return snappy.Manifold("b++" + "".join(rng.choices("LR", k=100)))


def words(rng: random.Random, relator: str) -> dict[str, str]:
    """A reduced word, and a trivial one: a word with relators in it, times its inverse."""
    word = "a"
    while len(word) < LETTERS:
        word += rng.choice([x for x in "abAB" if x != word[-1].swapcase()])
    plain = word[: LETTERS * 20 // (40 + len(relator))]
    disguised = "".join(plain[i : i + 20] + relator for i in range(0, len(plain), 20))
    return {"random": word, "trivial": disguised + plain[::-1].swapcase()}


def main() -> None:
    sys.path.insert(0, str(Path(__file__).parents[2] / "bindings/python"))
    convert = importlib.import_module("knap.manifolds").construction
    folder, rng = Path(sys.argv[1]), random.Random(sys.argv[2])
    censuses = {
        "closed": snappy.OrientableClosedCensus,
        "cusped": snappy.OrientableCuspedCensus,
        "link": snappy.HTLinkExteriors,
    }
    files = {k: [declared(sample(rng, c), folder) for _ in range(20)] for k, c in censuses.items()}
    files["100 tetrahedra"] = [declared(large(rng), folder) for _ in range(5)]
    timed = []
    for name in ("m004", "m003(-3, 1)"):
        group = snappy.ManifoldHP(name).fundamental_group()
        declaration = "group G = " + convert(snappy.Manifold(name)).format("a", "b")
        for kind, word in words(rng, group.relators()[0]).items():
            started = time.perf_counter()
            # The product overflows, which shows only once it is multiplied out and converted.
            with contextlib.suppress(RuntimeError):
                group.SL2C(word)
            seconds = time.perf_counter() - started
            timed.append([f"{kind} word in {name}", declaration, word, seconds])
    print(json.dumps({"files": files, "words": timed}))


if __name__ == "__main__":
    main()
