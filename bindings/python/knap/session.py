"""A session with the program."""

import warnings
from typing import Any, Self

from . import groups
from .answers import Answer
from .errors import ScriptError
from .process import Process


class Session:
    """The graphs, groups and words that have been declared, in one co-process.

    `timeout` is the seconds for each query, and `memory` a size such as "2G".
    """

    def __init__(self, timeout: float | None = None, memory: str | None = None) -> None:
        limits = {"timeout": timeout, "memory": memory}
        self._process = Process(
            [f"--{key}={own}" for key, own in limits.items() if own is not None]
        )

    def run(self, text: str) -> list[Answer]:
        """Runs a script, and gives one answer for each query.

        A mistake raises `ScriptError`. KeyboardInterrupt stops the script. Both keep the
        definitions before the statement that was running.
        """
        replies = self._process.ask(text)
        answers = [Answer(reply) for reply in replies if "query" in reply]
        for remark in (reply["remark"] for reply in replies if "remark" in reply):
            warnings.warn(remark, stacklevel=2)
        if errors := [reply for reply in replies if "error" in reply]:
            raise ScriptError(errors, answers)
        return answers

    def group(self, group: Any, name: str = "G") -> groups.Group:
        """Declares a group of SymPy or Sage, or a list of matrices, and makes it current."""
        return groups.declare(self.run, group, name)

    def close(self) -> None:
        self._process.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
