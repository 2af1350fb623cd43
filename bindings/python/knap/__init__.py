"""Exact answers to exponent equations in groups, from the `knap` program.

>>> with Session() as session:
...     session.run("group F = free(a, b); solve a^x b = a^3 b")[0].solution
{'x': 3}
"""

from typing import Any

from .answers import Answer
from .declared import Group
from .errors import KnapError, ProcessError, ScriptError, Unbounded, Unknown
from .families import Condition, Families, Family, Piece
from .session import Session

__all__ = [
    "Answer",
    "Condition",
    "Families",
    "Family",
    "Group",
    "KnapError",
    "Piece",
    "ProcessError",
    "ScriptError",
    "Session",
    "Unbounded",
    "Unknown",
]


def load_ipython_extension(shell: Any) -> None:
    """Makes `%load_ext knap` give a `%%knap` cell."""
    from .notebook import register

    register(shell)
