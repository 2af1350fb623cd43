"""Decides a linear system over the naturals with one peer, on one core, for the benchmark.

The peer's name is the argument, and the system is JSON on standard input. The time that is
printed covers building the model and solving it, but not starting Python or loading the peer.
"""

import ctypes
import ctypes.util
import importlib
import json
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass
class System:
    rows: list[list[int]]
    sums: list[int]
    binary: bool
    timeout: float

    @property
    def unknowns(self) -> list[str]:
        return [f"x{j}" for j in range(len(self.rows[0]))]


Solver = Callable[[System], str]


def isl() -> Solver:
    library = ctypes.CDLL(ctypes.util.find_library("isl") or "libisl.so")
    library.isl_ctx_alloc.restype = ctypes.c_void_p
    library.isl_basic_set_read_from_str.restype = ctypes.c_void_p
    context = ctypes.c_void_p(library.isl_ctx_alloc())

    def solve(system: System) -> str:
        names = system.unknowns
        conditions = [f"0 <= {x}" + " <= 1" * system.binary for x in names]
        for row, total in zip(system.rows, system.sums, strict=True):
            terms = (f"{a}*{x}" for a, x in zip(row, names, strict=True))
            conditions.append(f"{' + '.join(terms)} = {total}")
        text = f"{{ [{', '.join(names)}] : {' and '.join(conditions)} }}"
        points = library.isl_basic_set_read_from_str(context, text.encode())
        is_empty = library.isl_basic_set_is_empty(ctypes.c_void_p(points))
        return {0: "sat", 1: "unsat"}[is_empty]

    return solve


def z3() -> Solver:
    """Binary systems only, as pseudo-Boolean constraints, at which Z3 is much the fastest."""
    module = importlib.import_module("z3")

    def solve(system: System) -> str:
        solver = module.SolverFor("QF_FD")
        solver.set("timeout", int(1000 * system.timeout))
        unknowns = [module.Bool(x) for x in system.unknowns]
        for row, total in zip(system.rows, system.sums, strict=True):
            solver.add(module.PbEq(list(zip(unknowns, row, strict=True)), total))
        return str(solver.check())

    return solve


def cp_sat() -> Solver:
    """Binary systems only."""
    module = importlib.import_module("ortools.sat.python.cp_model")

    def solve(system: System) -> str:
        model = module.CpModel()
        unknowns = [model.new_bool_var(x) for x in system.unknowns]
        for row, total in zip(system.rows, system.sums, strict=True):
            model.add(module.LinearExpr.weighted_sum(unknowns, row) == total)
        solver = module.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.max_time_in_seconds = system.timeout
        verdicts = {module.OPTIMAL: "sat", module.INFEASIBLE: "unsat"}
        return verdicts.get(solver.solve(model), "unknown")

    return solve


def main() -> None:
    system = System(**json.load(sys.stdin))
    solve = {"isl": isl, "z3": z3, "cp-sat": cp_sat}[sys.argv[1]]()
    started = time.perf_counter()
    status = solve(system)
    print(json.dumps({"status": status, "seconds": time.perf_counter() - started}))


if __name__ == "__main__":
    main()
