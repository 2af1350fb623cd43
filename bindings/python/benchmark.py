"""The time of a call from Python, beside that of starting the program for the same query."""

import statistics
import subprocess
import time
from collections.abc import Callable

import knap
from knap.process import find_program


def median_seconds(call: Callable[[], object], times: int) -> float:
    def once() -> float:
        started = time.perf_counter()
        call()
        return time.perf_counter() - started

    return statistics.median(once() for _ in range(times))


def main() -> None:
    declaration, query = "group F = free(a, b)", "check a b = b a"
    with knap.Session() as session:
        session.run(declaration)
        call = median_seconds(lambda: session.run(query), 5000)
    command = [find_program(), "-e", declaration, "-e", query]
    start = median_seconds(lambda: subprocess.run(command, capture_output=True, check=True), 200)
    print(f"a call {1e3 * call:.3f} ms, a process {1e3 * start:.2f} ms, ratio {start / call:.0f}")


if __name__ == "__main__":
    main()
