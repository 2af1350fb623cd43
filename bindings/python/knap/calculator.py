"""A second program, for the questions that must leave a session's definitions alone."""

import os
import threading

from .errors import ProcessError, ScriptError, Unknown
from .process import Flags, Process, Reply


class Calculator:
    """A program that remembers one group, and is started again if it has ended."""

    def __init__(self, flags: Flags) -> None:
        self._flags = flags
        self._lock = threading.Lock()
        self._process: Process | None = None
        self._group: str | None = None

    def ask(self, group: str, query: str) -> Reply:
        """The answer to a query in a group, which is called G."""
        with self._lock:
            try:
                reply = self._try(group, query)
            except ProcessError:
                self._process = self._group = None
                reply = self._try(group, query)
        if "error" in reply:
            raise ScriptError([reply])
        if reply.get("status") == "unknown":
            raise Unknown(reply["reason"])
        return reply

    def _try(self, group: str, query: str) -> Reply:
        self._process = self._process or Process(self._flags)
        script = query if group == self._group else f"group G = {group}; {query}"
        self._group = None
        reply = self._process.ask(script)[-1]
        self._group = None if "error" in reply else group
        return reply


_calculators: dict[tuple[int, Flags], Calculator] = {}


def calculator(flags: Flags) -> Calculator:
    """One for each set of limits. A forked interpreter cannot share its parent's."""
    return _calculators.setdefault((os.getpid(), flags), Calculator(flags))
