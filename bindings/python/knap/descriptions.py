"""Other descriptions of a manifold whose triangulation is not geometric.

SnapPy does not say how their groups correspond, so that is guessed from the holonomies, in floating
point. knap checks the guess.
"""

import cmath
import heapq
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

Matrix = tuple[complex, complex, complex, complex]
#: A matrix, and its word as signed positions from 1.
Element = tuple[Matrix, list[int]]

_IDENTITY: Matrix = (1, 0, 0, 1)
_TOLERANCE = 1e-5
#: How many elements near the identity are listed.
_NEIGHBOURS = 1500
#: How often each description is retriangulated.
_ATTEMPTS = 12


@dataclass(frozen=True)
class Isomorphism:
    """A word for each generator of the source, and one for each generator of the target."""

    images: list[list[int]]
    preimages: list[list[int]]


def geometric(manifold: Any) -> Iterator[tuple[Any, Isomorphism]]:
    """There is none if the manifold is geometric as it is, or has no holonomy to compare."""
    if manifold.solution_type() != "contains negatively oriented tetrahedra":
        return
    source = _generators(manifold)
    near_source = _neighbours(source)
    for other in _retriangulations(manifold):
        if other.solution_type() != "all tetrahedra positively oriented":
            continue
        target = _generators(other)
        for generators in target, [_mirrored(matrix) for matrix in target]:
            if isomorphism := _isomorphism(source, near_source, generators):
                yield other, isomorphism
                break


def _retriangulations(manifold: Any) -> Iterator[Any]:
    """Of the manifold, and of the manifold as a filling along each curve that SnapPy can drill."""
    descriptions = [manifold.copy()]
    for curve in manifold.dual_curves():
        try:
            drilled = manifold.drill(curve).filled_triangulation()
        except RuntimeError:
            continue
        drilled.dehn_fill((1, 0), -1)
        descriptions.append(drilled)
    for _ in range(_ATTEMPTS):
        for description in descriptions:
            yield description.copy()
            description.randomize()


def _generators(manifold: Any) -> list[Matrix]:
    group = manifold.fundamental_group()
    matrices = map(group.SL2C, group.generators())
    return [
        (complex(m[0, 0]), complex(m[0, 1]), complex(m[1, 0]), complex(m[1, 1])) for m in matrices
    ]


def _mirrored(matrix: Matrix) -> Matrix:
    a, b, c, d = (entry.conjugate() for entry in matrix)
    return a, b, c, d


def _times(left: Matrix, right: Matrix) -> Matrix:
    (a, b, c, d), (p, q, r, s) = left, right
    return a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s


def _inverse(matrix: Matrix) -> Matrix:
    a, b, c, d = matrix
    determinant = a * d - b * c
    return d / determinant, -b / determinant, -c / determinant, a / determinant


def _conjugate(matrix: Matrix, by: Matrix) -> Matrix:
    return _times(_inverse(by), _times(matrix, by))


def _trace(matrix: Matrix) -> complex:
    return matrix[0] + matrix[3]


def _norm(matrix: Matrix) -> float:
    """It grows with the distance by which the matrix moves the base point."""
    return sum(abs(entry) ** 2 for entry in matrix)


def _is_scalar(matrix: Matrix) -> bool:
    return abs(matrix[1]) + abs(matrix[2]) + abs(matrix[0] - matrix[3]) < _TOLERANCE


def _neighbours(generators: list[Matrix]) -> list[Element]:
    """Elements of small norm, up to sign. The first few that are found become steps too."""
    steps: list[Element] = [(matrix, [i + 1]) for i, matrix in enumerate(generators)]
    steps += [(_inverse(matrix), [-word[0]]) for matrix, word in steps]
    waiting: list[tuple[float, int, list[int], Matrix]] = [(0, 0, [], _IDENTITY)]
    arrivals = itertools.count(1)
    found: dict[tuple[float, ...], Element] = {}
    while waiting and len(found) < _NEIGHBOURS:
        _, _, word, matrix = heapq.heappop(waiting)
        a, b, c, d = matrix
        squares = a * a, b * b, c * c, a * b, a * c, c * d
        key = tuple(round(part, 4) for z in squares for part in (z.real, z.imag))
        if key in found:
            continue
        found[key] = matrix, word
        if 1 < len(found) < 16:
            steps.append((matrix, word))
        for step, letters in steps:
            product = _times(matrix, step)
            heapq.heappush(waiting, (_norm(product), next(arrivals), word + letters, product))
    return sorted(found.values(), key=lambda element: _norm(element[0]))


def _word(matrix: Matrix, neighbours: list[Element]) -> list[int] | None:
    """Steps towards the identity for as long as a step gets nearer."""
    steps: list[int] = []
    while not _is_scalar(matrix):
        products = ((_times(matrix, step), word) for step, word in neighbours)
        nearest, word = min(products, key=lambda element: _norm(element[0]))
        if _norm(nearest) > _norm(matrix) - _TOLERANCE:
            return None
        matrix = nearest
        steps += word
    return [-i for i in reversed(steps)]


def _frame(u: Matrix, v: Matrix, eigenvalue: complex) -> Matrix:
    """Its columns are an eigenvector of `u`, and the image of that under `v`."""
    vectors = (u[1], eigenvalue - u[0]), (eigenvalue - u[3], u[2])
    x, y = max(vectors, key=lambda vector: abs(vector[0]) + abs(vector[1]))
    return x, v[0] * x + v[1] * y, y, v[2] * x + v[3] * y


def _with_trace(trace: complex, neighbours: list[Element]) -> list[Matrix]:
    signed = ((s * a, s * b, s * c, s * d) for (a, b, c, d), _ in neighbours[1:] for s in (1, -1))
    return [matrix for matrix in signed if abs(_trace(matrix) - trace) < _TOLERANCE]


def _isomorphism(
    source: list[Matrix], near_source: list[Element], target: list[Matrix]
) -> Isomorphism | None:
    """Two matrices without a common fixed point are determined, up to conjugation, by their traces
    and that of their product."""
    u = near_source[1][0]
    apart = (v for v, _ in near_source if not _is_scalar(_times(_inverse(u), _conjugate(u, v))))
    if (v := next(apart, None)) is None:
        return None
    eigenvalue = (_trace(u) + cmath.sqrt(_trace(u) ** 2 - 4)) / 2
    near_target = _neighbours(target)
    pairs = itertools.product(
        _with_trace(_trace(u), near_target), _with_trace(_trace(v), near_target)
    )
    for p, q in pairs:
        if abs(_trace(_times(p, q)) - _trace(_times(u, v))) > _TOLERANCE:
            continue
        by = _times(_frame(u, v, eigenvalue), _inverse(_frame(p, q, eigenvalue)))
        images = [_word(_conjugate(matrix, by), near_target) for matrix in source]
        preimages = [_word(_conjugate(matrix, _inverse(by)), near_source) for matrix in target]
        if all(images) and all(preimages):
            return Isomorphism(list(filter(None, images)), list(filter(None, preimages)))
    return None
