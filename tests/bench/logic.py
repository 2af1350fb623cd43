"""Evaluates a prenex formula over the naturals with isl or Z3, for the benchmark.

The peer's name is the argument, and the formula is JSON on standard input. The time that is
printed covers building the formula and solving it, but not starting Python or loading the peer.
A formula with free unknowns is solved by eliminating its quantifiers.
"""

import ctypes
import ctypes.util
import importlib
import json
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass
class Prenex:
    free: int
    #: For each further unknown, whether its quantifier is universal.
    universal: list[bool]
    #: A connective with its operands, or a sign with coefficients, a constant and a modulus.
    matrix: list[Any]

    @property
    def unknowns(self) -> list[str]:
        return [f"x{j}" for j in range(self.free + len(self.universal))]


#: The value of a sentence, or the number of pieces of a set.
Solver = Callable[[Prenex], dict[str, Any]]


def in_isl(matrix: list[Any]) -> str:
    match matrix:
        case ["not", inner]:
            return f"not ({in_isl(inner)})"
        case ["and" | "or" as connective, first, second]:
            return f"({in_isl(first)}) {connective} ({in_isl(second)})"
    sign, coefficients, constant, modulus = matrix
    form = " + ".join([*(f"{a}*x{j}" for j, a in enumerate(coefficients) if a), str(constant)])
    return f"({form}) mod {modulus} = 0" if modulus else f"{form} {sign} 0"


def isl() -> Solver:
    library = ctypes.CDLL(ctypes.util.find_library("isl") or "libisl.so")
    set_dimensions = 3

    def call(name: str, *arguments: object) -> ctypes.c_void_p:
        function = getattr(library, f"isl_{name}")
        function.restype = ctypes.c_void_p
        return ctypes.c_void_p(function(*arguments))

    context = call("ctx_alloc")

    def solve(formula: Prenex) -> dict[str, Any]:
        def naturals(count: int, condition: str = "0 = 0") -> ctypes.c_void_p:
            names = formula.unknowns[:count]
            conditions = " and ".join([f"({condition})", *(f"{x} >= 0" for x in names)])
            text = f"{{ [{', '.join(names)}] : {conditions} }}"
            return call("set_read_from_str", context, text.encode())

        # The set is kept as its complement for as long as the quantifiers are universal.
        count = len(formula.unknowns)
        is_complement = formula.universal[-1]
        points = naturals(count, "not " * is_complement + f"({in_isl(formula.matrix)})")
        for is_universal in reversed(formula.universal):
            if is_universal != is_complement:
                points = call("set_subtract", naturals(count), call("set_coalesce", points))
                is_complement = is_universal
            count -= 1
            points = call("set_project_out", points, set_dimensions, count, 1)
        if not formula.free:
            return {"value": bool(library.isl_set_is_empty(points)) == is_complement}
        points = call("set_coalesce", points)
        if is_complement:
            points = call("set_coalesce", call("set_subtract", naturals(count), points))
        return {"pieces": library.isl_set_n_basic_set(points)}

    return solve


def z3() -> Solver:
    module = importlib.import_module("z3")
    module.Solver().check()

    def solve(formula: Prenex) -> dict[str, Any]:
        unknowns = [module.Int(x) for x in formula.unknowns]

        def build(matrix: list[Any]) -> Any:
            if matrix[0] in ("not", "and", "or"):
                return getattr(module, matrix[0].title())(*map(build, matrix[1:]))
            sign, coefficients, constant, modulus = matrix
            form = module.Sum([a * x for a, x in zip(coefficients, unknowns) if a]) + constant
            if modulus:
                return form % modulus == 0
            return {"=": form == 0, "!=": form != 0, ">=": form >= 0}[sign]

        body = build(formula.matrix)
        for x, is_universal in reversed(list(zip(unknowns[formula.free :], formula.universal))):
            if is_universal:
                body = module.ForAll(x, module.Implies(x >= 0, body))
            else:
                body = module.Exists(x, module.And(x >= 0, body))
        if formula.free:
            module.Tactic("qe2")(module.And(body, *(x >= 0 for x in unknowns[: formula.free])))
            return {}
        solver = module.SolverFor("LIA")
        solver.add(body)
        return {"value": {"sat": True, "unsat": False}.get(str(solver.check()), "unknown")}

    return solve


def main() -> None:
    formula = Prenex(**json.load(sys.stdin))
    solve = {"isl": isl, "z3": z3}[sys.argv[1]]()
    started = time.perf_counter()
    result = solve(formula)
    print(json.dumps(result | {"seconds": time.perf_counter() - started}))


if __name__ == "__main__":
    main()
