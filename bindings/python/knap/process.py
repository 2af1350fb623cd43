"""The program as a co-process: one line of JSON for each request, and for each reply."""

import json
import os
import select
import shutil
import signal
import subprocess
import threading
import weakref
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

from .errors import ProcessError

Reply = dict[str, Any]
Flags = tuple[str, ...]

# A signal that comes before the request has been read is lost, so it is repeated this often.
SECONDS_BETWEEN_SIGNALS = 0.05


def find_program() -> str:
    """The program that KNAP names, or else this package's own, or else one on the path."""
    if named := os.environ.get("KNAP"):
        return named
    try:
        files = metadata.files("knap") or []
    except metadata.PackageNotFoundError:
        files = []
        # Under `pip --target` the record is wrong, and the program lies next to the package.
    places = [Path(__file__).parents[1] / "bin" / "knap"]
    places += [Path(str(file.locate())) for file in files if file.name == "knap"]
    found = (str(place) for place in places if place.is_file())
    return next(found, None) or shutil.which("knap") or "knap"


def _end(child: "subprocess.Popen[bytes]", lock: "threading.RLock", owner: int) -> None:
    # A forked copy of the interpreter must leave its parent's program alone.
    if os.getpid() == owner:
        child.kill()
        # A thread that is waiting for a reply sees the end, before its pipes are closed.
        with lock, child:
            pass


def _directory() -> str | None:
    try:
        return os.getcwd()
    except OSError:
        return None


class Process:
    """One running program. It ends with this object, and when its input closes."""

    def __init__(self, flags: Sequence[str] = ()) -> None:
        command = [find_program(), "--coprocess", *flags]
        try:
            # In a session of its own, a terminal's Ctrl-C reaches it only through `ask`.
            self._child = subprocess.Popen(
                command,
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                start_new_session=True,
            )
        except OSError as error:
            raise ProcessError(f"cannot start {command[0]}: {error.strerror}") from None
        assert self._child.stdin and self._child.stdout and self._child.stderr
        self._input, self._output = self._child.stdin, self._child.stdout
        self._complaints = self._child.stderr
        self._owner = os.getpid()
        self._lock = threading.RLock()
        self._close = weakref.finalize(self, _end, self._child, self._lock, self._owner)
        self._directory = _directory()
        self._unsent = bytearray()
        self._received = bytearray()
        self._exchange(interrupts=False)

    @property
    def pid(self) -> int:
        return self._child.pid

    def close(self) -> None:
        self._close()

    def ask(self, text: str) -> list[Reply]:
        """Runs a script. KeyboardInterrupt stops it, and a second one ends the program."""
        self._require_program()
        with self._lock:
            self._require_program()
            self._received.clear()
            directory = _directory()
            moved = {"script": text, "directory": directory}
            request = json.dumps(text if directory == self._directory else moved)
            try:
                self._unsent += request.encode() + b"\n"
                self._directory = directory
                return self._exchange(interrupts=False)
            except ProcessError:
                raise
            except BaseException:
                self._abandon()
                raise

    def _require_program(self) -> None:
        if not self._close.alive or os.getpid() != self._owner:
            raise ProcessError("this session's program has ended, or belongs to another process")

    def _abandon(self) -> None:
        try:
            self._exchange(interrupts=True)
        except BaseException:
            self.close()
            raise

    def _exchange(self, interrupts: bool) -> list[Reply]:
        """Sends what is left of the request, and reads up to the empty line that ends a reply."""
        try:
            while self._unsent:
                del self._unsent[: self._input.write(self._unsent[: select.PIPE_BUF])]
        except BrokenPipeError:
            raise self._death() from None
        while self._received != b"\n" and not self._received.endswith(b"\n\n"):
            if interrupts:
                self._child.send_signal(signal.SIGINT)
                if not select.select([self._output], [], [], SECONDS_BETWEEN_SIGNALS)[0]:
                    continue
            chunk = self._output.read(1 << 16)
            if not chunk:
                raise self._death()
            self._received += chunk
        return [json.loads(line) for line in self._received.splitlines() if line]

    def _death(self) -> ProcessError:
        if not self._close.alive:
            return ProcessError("the session was closed, and its program has ended")
        said = self._complaints.read().decode(errors="replace").strip()
        code = self._child.wait()
        self.close()
        how = f"by signal {-code}" if code < 0 else f"with code {code}"
        return ProcessError(
            f"the knap program has ended {how}, and its definitions are gone\n{said}".strip()
        )
