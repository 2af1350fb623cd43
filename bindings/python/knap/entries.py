"""Entries of the matrices of SymPy and Sage, as knap's text. Only exact numbers are taken."""

import cmath
import math
import re
from collections.abc import Iterable
from typing import Any

from . import numbers


def modulus(matrix: Any) -> int:
    """The `n` of a matrix over the integers modulo `n`, and else 0."""
    ring: Any = matrix.base_ring() if hasattr(matrix, "base_ring") else None
    if ring is None or ring.characteristic() == 0:
        return 0
    if ring.order() != ring.characteristic():
        raise TypeError(f"knap takes the integers modulo n, but not the {ring}")
    return int(ring.characteristic())


def write(entry: Any) -> str:
    # Python's own rationals and SymPy's cannot be printed past 4,300 digits.
    parts = [getattr(entry, part, None) for part in ("numerator", "denominator")]
    if all(isinstance(part, int) for part in parts):
        below = "" if entry.denominator == 1 else f"/{numbers.write(entry.denominator)}"
        return numbers.write(entry.numerator) + below
    kinds = {kind.__name__ for kind in type(entry).__mro__}
    if hasattr(entry, "is_Atom"):
        return _expression(entry)
    if "NumberFieldElement" in kinds:
        generator = _generator(entry.parent())
        return _sum(f"({write(c)})*({generator})^{k}" for k, c in enumerate(entry.list()) if c)
    if "UniversalCyclotomicFieldElement" in kinds:
        return write(entry.to_cyclotomic_field())
    if "Expression" in kinds:
        return _expression(entry._sympy_())
    if isinstance(entry, str) or not re.fullmatch("-?[0-9]+(/[0-9]+)?", str(entry)):
        raise _refusal(entry)
    return str(entry)


def _refusal(entry: Any) -> TypeError:
    return TypeError(f"knap takes rationals, square roots and roots of unity, but not {entry}")


def _sum(terms: Iterable[str]) -> str:
    return " + ".join(terms) or "0"


def _generator(field: Any) -> str:
    """Of a cyclotomic or quadratic field of Sage. Its embedding says which root is meant."""
    value = complex(field.gen()) if field.coerce_embedding() is not None else None
    if type(field).__name__.startswith("NumberField_cyclotomic"):
        n = int(field._n())
        return f"E({n})^{1 if value is None else round(cmath.phase(value) / math.tau * n) % n}"
    if not field.is_absolute() or field.degree() != 2:
        raise _refusal(f"the {field}")
    c, b, _ = field.polynomial().monic().list()
    root = 1 if value is None else value + float(b) / 2
    sign = "+" if root.real + root.imag > 0 else "-"
    return f"({write(-b)} {sign} sqrt({write(b * b - 4 * c)}))/2"


def _expression(own: Any) -> str:
    """Of SymPy."""
    kind = type(own).__name__
    if own.is_Rational:
        return write(own)
    if own.is_Add or own.is_Mul:
        return ("+" if own.is_Add else "*").join(f"({_expression(part)})" for part in own.args)
    if kind in ("ImaginaryUnit", "GoldenRatio"):
        return "E(4)" if kind == "ImaginaryUnit" else "(1 + sqrt(5))/2"
    if own.is_Pow and own.exp.is_Rational:
        base, p, q = _expression(own.base), own.exp.p, own.exp.q
        if q == 1 or (q == 2 and own.base.is_Rational):
            return f"({base})^({p})" if q == 1 else f"sqrt({base})^({p})"
        if own.base == -1:
            return f"E({2 * q})^({p})"
    if kind in ("exp", "cos", "sin"):
        turn, rest = own.args[0].as_coeff_Mul()
        if turn.is_Rational and str(rest) == ("I*pi" if kind == "exp" else "pi"):
            unit, back = (f"E({2 * turn.q})^({sign * turn.p})" for sign in (1, -1))
            sine = f"({unit} - {back})/(2*E(4))"
            return {"exp": unit, "cos": f"({unit} + {back})/2", "sin": sine}[kind]
    raise _refusal(own)
