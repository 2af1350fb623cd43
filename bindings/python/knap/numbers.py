"""Integers to and from text. Python's own conversions refuse those of more than 4,300 digits."""

from decimal import Decimal


def read(digits: str) -> int:
    return int(Decimal(digits))


def write(number: int) -> str:
    return str(Decimal(int(number)))
