"""The `%%knap` cell of IPython and Jupyter."""

import importlib
from typing import Any

from .errors import ScriptError
from .session import Session


def register(shell: Any) -> None:
    """The cells share one session, which Python sees as `knap_session`."""
    display = importlib.import_module("IPython.display").display

    def knap(line: str, cell: str) -> None:
        """Runs the cell as a knap script. `%%knap NAME` keeps its answers in a Python variable."""
        name = line.strip()
        if name and not name.isidentifier():
            raise ValueError("only a variable's name may follow %%knap; start the script below it")
        # `%reset` removes the variable, and with it the definitions.
        if "knap_session" not in shell.user_ns:
            shell.user_ns["knap_session"] = Session()
        try:
            answers = shell.user_ns["knap_session"].run(cell)
        except ScriptError as error:
            for answer in error.answers:
                display(answer)
            raise
        if name:
            shell.user_ns[name] = answers
        for answer in answers:
            display(answer)

    shell.user_ns["knap_session"] = Session()
    shell.register_magic_function(knap, magic_kind="cell")
