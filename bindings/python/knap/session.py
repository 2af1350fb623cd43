"""A session with the program."""

import sys
import warnings
from typing import Any, Self

from .answers import Answer
from .declared import Declarations, Group
from .errors import ScriptError
from .process import Process


def _warn(remark: str) -> None:
    """Warns at the caller of the session. Python would show a text only once for each line."""
    frame = sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    module = frame.f_globals.get("__name__", "<string>")
    warnings.warn_explicit(remark, UserWarning, frame.f_code.co_filename, frame.f_lineno, module)


class Session:
    """The graphs, groups and words that have been declared, in one co-process.

    `timeout` is the seconds for each query, and `memory` a size such as "2G".
    """

    def __init__(self, timeout: float | None = None, memory: str | None = None) -> None:
        limits = {"timeout": timeout, "memory": memory}
        self._flags = tuple(
            f"--{key}={limit}" for key, limit in limits.items() if limit is not None
        )
        self._process = Process(self._flags)
        self._declarations = Declarations(self._flags)

    def run(self, text: str) -> list[Answer]:
        """Runs a script, and gives one answer for each query.

        A mistake raises `ScriptError`. KeyboardInterrupt stops the script. Both keep the
        definitions before the statement that was running.
        """
        if not isinstance(text, str):
            raise TypeError(
                f"a script is a str, and not {type(text).__name__}; "
                """to run a file, write session.run('load "FILE"')"""
            )
        replies = self._process.ask(text)
        answers = [Answer(reply, self._flags) for reply in replies if "query" in reply]
        for remark in (reply["remark"] for reply in replies if "remark" in reply):
            _warn(remark)
        if errors := [reply for reply in replies if "error" in reply]:
            raise ScriptError(errors, answers)
        return answers

    def group(self, group: Any, name: str = "G") -> Group:
        """Declares a group of SymPy, Sage or SnapPy, or that of a list, and makes it current."""
        return self._declarations.declare(self.run, group, name)

    def close(self) -> None:
        """Ends the program. A call that another thread is waiting in raises `ProcessError`."""
        self._process.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
