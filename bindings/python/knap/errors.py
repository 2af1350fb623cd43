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
        self._errors = list(errors)

    def without_source(self) -> "ScriptError":
        """The same error, for a text that the caller has not written."""
        error = self._errors[0]
        lines = [f"error: {error['error']}", error.get("detail"), error.get("help")]
        return ScriptError([{**error, "text": "\n".join(filter(None, lines))}])

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._errors, self.answers), self.__dict__

    def _render_traceback_(self) -> list[str]:
        """IPython shows these lines in place of a traceback, which would only be about Python."""
        return str(self).splitlines()


class Unknown(KnapError):
    """A result was asked of a query that was cut short. That does not mean "no"."""

    def __init__(self, reason: str) -> None:
        super().__init__(f"the answer is unknown: {reason}")
        self.reason = reason

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.reason,), self.__dict__


class Unbounded(KnapError):
    """The best solution was asked for, and there is none. `point` is one that is not the best."""

    def __init__(self, point: Mapping[str, int]) -> None:
        super().__init__("the objective is unbounded, so no solution is optimal")
        self.point = dict(point)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.point,), self.__dict__


class ProcessError(KnapError):
    """The program could not be started, or has ended. Its definitions are gone."""
