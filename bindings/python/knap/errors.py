"""The ways in which a call can fail."""

from collections.abc import Mapping, Sequence
from typing import Any


class KnapError(Exception):
    """Anything that went wrong in knap."""


class ScriptError(KnapError):
    """A mistake in the text. It prints as the diagnostic, and has the answers before it."""

    def __init__(self, errors: Sequence[Mapping[str, Any]], answers: Sequence[Any] = ()) -> None:
        super().__init__("\n".join(error["text"] for error in errors))
        self.message: str = errors[0]["error"]
        self.line: int = errors[0]["line"]
        self.column: int = errors[0]["column"]
        self.answers = list(answers)

    def _render_traceback_(self) -> list[str]:
        """IPython shows these lines in place of a traceback, which would only be about Python."""
        return str(self).splitlines()


class Unknown(KnapError):
    """A result was asked of a query that was cut short. That does not mean "no"."""

    def __init__(self, reason: str) -> None:
        super().__init__(f"the answer is unknown: {reason}")
        self.reason = reason


class ProcessError(KnapError):
    """The program could not be started, or has ended. Its definitions are gone."""
