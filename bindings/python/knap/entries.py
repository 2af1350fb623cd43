"""Entries of the matrices of SymPy, Sage and FLINT, as knap's text.

Only exact numbers of known types are taken. The text has no names, since a session may define any.
"""

import cmath
import math
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from . import numbers

#: The types whose values print as the rationals that they are.
_RATIONAL = {"fmpz", "fmpq", "mpz", "mpq", "PythonMPQ", "Decimal", "integer"}
_RESIDUES = {"nmod", "fmpz_mod", "ModularInteger"}


def kinds(thing: Any) -> set[str]:
    """The names of its class and of those above it."""
    return {kind.__name__ for kind in type(thing).__mro__}


def _is_from_sage(entry: Any) -> bool:
    return "SageObject" in kinds(entry) and hasattr(entry, "parent")


def modulus(entry: Any) -> int:
    """The `n` of an integer modulo `n`, and else 0."""
    if "ModularInteger" in kinds(entry):
        return int(entry.mod)
    if kinds(entry) & _RESIDUES:
        return int(entry - entry - 1) + 1
    if not _is_from_sage(entry) or (ring := entry.parent()).characteristic() == 0:
        return 0
    if ring.order() != ring.characteristic():
        raise TypeError(f"knap takes the integers modulo n, but not the {ring}")
    return int(ring.characteristic())


def write(entry: Any) -> str:
    """A residue is written as an integer in it."""
    if kinds(entry) & _RESIDUES:
        return numbers.write(int(entry))
    if hasattr(entry, "is_Atom"):
        return _expression(entry)
    # Python's rationals cannot be printed past 4,300 digits.
    if isinstance(entry, (int, Fraction)):
        return _fraction(entry.numerator, entry.denominator)
    if "NumberFieldElement" in kinds(entry):
        generator = _generator(entry.parent())
        return _sum(f"({write(c)})*({generator})^{k}" for k, c in enumerate(entry.list()) if c)
    if "UniversalCyclotomicFieldElement" in kinds(entry):
        return write(entry.to_cyclotomic_field())
    if "Expression" in kinds(entry):
        return _expression(entry._sympy_())
    is_known = kinds(entry) & _RATIONAL or _is_from_sage(entry)
    if not is_known or not re.fullmatch("-?[0-9]+(/[0-9]+)?", str(entry)):
        raise _refusal(entry)
    return str(entry)


def _fraction(numerator: int, denominator: int) -> str:
    below = "" if denominator == 1 else f"/{numbers.write(denominator)}"
    return numbers.write(numerator) + below


def _root_of_unity(turns: int, order: int) -> str:
    """`exp(2 pi i turns / order)`."""
    return f"((-1)^({2 * turns}/{order}))"


def _refusal(entry: Any) -> TypeError:
    return TypeError(f"knap takes rationals, square roots and roots of unity, but not {entry}")


def _sum(terms: Iterable[str]) -> str:
    return " + ".join(terms) or "0"


def _generator(field: Any) -> str:
    """Of a cyclotomic or quadratic field of Sage. Its embedding says which root is meant."""
    value = complex(field.gen()) if field.coerce_embedding() is not None else None
    if type(field).__name__.startswith("NumberField_cyclotomic"):
        n = int(field._n())
        return _root_of_unity(1 if value is None else round(cmath.phase(value) / math.tau * n), n)
    if not field.is_absolute() or field.degree() != 2:
        raise _refusal(f"the {field}")
    c, b, _ = field.polynomial().monic().list()
    root = 1 if value is None else value + float(b) / 2
    sign = "+" if root.real + root.imag > 0 else "-"
    return f"({write(-b)} {sign} √({write(b * b - 4 * c)}))/2"


def _expression(value: Any) -> str:
    """Of SymPy."""
    kind = type(value).__name__
    if value.is_Rational:
        return _fraction(value.p, value.q)
    if value.is_Add or value.is_Mul:
        return ("+" if value.is_Add else "*").join(f"({_expression(part)})" for part in value.args)
    if kind in ("ImaginaryUnit", "GoldenRatio"):
        return "√(-1)" if kind == "ImaginaryUnit" else "(1 + √5)/2"
    if value.is_Pow and value.exp.is_Rational:
        base, p, q = _expression(value.base), value.exp.p, value.exp.q
        if q == 1 or (q == 2 and value.base.is_Rational):
            return f"({base})^({p})" if q == 1 else f"(√({base}))^({p})"
        if value.base == -1:
            return _root_of_unity(p, 2 * q)
    if kind in ("exp", "cos", "sin"):
        turn, rest = value.args[0].as_coeff_Mul()
        if turn.is_Rational and str(rest) == ("I*pi" if kind == "exp" else "pi"):
            unit, back = (_root_of_unity(sign * turn.p, 2 * turn.q) for sign in (1, -1))
            sine = f"({unit} - {back})/(2*√(-1))"
            return {"exp": unit, "cos": f"({unit} + {back})/2", "sin": sine}[kind]
    raise _refusal(value)
