"""Times libbraiding on two braids, for the benchmark.

Standard input is JSON: the question, the strands and the two words. The time that is printed does
not cover starting Python or loading the library.
"""

import importlib
import json
import sys
import time
from dataclasses import dataclass
from typing import Any


@dataclass
class Braid:
    """All that the library's wrapper asks of one."""

    count: int
    word: list[int]

    def parent(self) -> "Braid":
        return self

    def strands(self) -> int:
        return self.count

    def Tietze(self) -> list[int]:
        return self.word


def main() -> None:
    library: Any = importlib.import_module("sage.libs.braiding")
    question, strands, *words = json.load(sys.stdin)
    u, v = (Braid(strands, word) for word in words)
    started = time.perf_counter()
    if question == "check":
        assert library.leftnormalform(u) == library.leftnormalform(v)
    else:
        assert library.conjugatingbraid(u, v)
    print(time.perf_counter() - started)


if __name__ == "__main__":
    main()
