"""The saddle processes that do the work. Each ends when its input does, so none outlives this one."""

import functools
import importlib.metadata
import itertools
import os
import signal
import subprocess
import sys
import tempfile
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from io import BufferedReader, RawIOBase
from pathlib import Path
from types import FrameType
from typing import IO, cast

from saddle import _frame
from saddle._frame import Frame

Listener = Callable[[Frame], None]

# The kinds of frame that may come before a reply.
_NEWS = ("busy", "progress")


class ChildError(RuntimeError):
    """The saddle process could not start, has died, or has met a fault of its own."""


class Child:
    """One process, for one request at a time."""

    def __init__(self) -> None:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        try:
            # In a group of its own, it hears of Ctrl-C only from us.
            self._process = subprocess.Popen(
                [os.environ.get("SADDLE_EXECUTABLE") or _installed_executable(), "serve"],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                start_new_session=True,
                creationflags=_CREATION_FLAGS,
            )
        except (OSError, ImportError) as error:
            self._log.close()
            raise ChildError(f"saddle could not start: {error}") from error
        self._requests = cast(RawIOBase, self._process.stdin)
        self._replies = BufferedReader(cast(RawIOBase, self._process.stdout), _frame.SMALL)
        self._sending = self._interrupted = False
        self.close = weakref.finalize(self, _end, self._process, self._log)
        _children.add(self)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def ask(self, request: Frame, listener: Listener | None = None, *, stoppable: bool = False) -> Frame:
        """Return the reply. If the request is stoppable, a first Ctrl-C brings that on, and raises nothing."""
        parts = request.encode()
        self._interrupted = late = False
        try:
            # To set a handler for Ctrl-C takes as long as a tiny solve, so a small request starts without one.
            if len(parts) == 1:
                self._send(parts)
                self._wait(stoppable=stoppable)
                reply = self._receive()
                if reply.kind in _NEWS:
                    with _on_interrupt(self._interrupt if stoppable else None):
                        reply = self._follow(reply, listener)
                else:
                    late = self._interrupted and reply.fields.get("status") != "interrupted"
            else:
                with _on_interrupt(self._interrupt if stoppable else None):
                    self._send_whole(parts)
                    reply = self._follow(self._receive(), listener)
        except BaseException:
            self.close()  # the pipes are out of step
            raise
        if late:
            raise KeyboardInterrupt  # as if it had come just after this short solve, which it could not stop
        if reply.kind == "error":
            raise (ChildError if reply.fields["fault"] else ValueError)(reply.fields["message"])
        return reply

    def disown(self) -> None:
        """After a fork, leave the process to the one that started it."""
        self._process.returncode = 0
        self.close()

    def _wait(self, *, stoppable: bool) -> None:
        """Wait for a frame, and take nothing from the pipe."""
        try:
            self._replies.peek(1)
        except KeyboardInterrupt:
            if not (stoppable and _may_handle_interrupts()):
                raise
            self._interrupt(signal.SIGINT, None)

    def _follow(self, frame: Frame, listener: Listener | None) -> Frame:
        """Pass the news on, from a first frame up to the reply."""
        while frame.kind in _NEWS:
            if listener and frame.kind == "progress":
                listener(frame)
            frame = self._receive()
        return frame

    def _send_whole(self, parts: list[memoryview]) -> None:
        """Send a request, and only then pass on any Ctrl-C that has come meanwhile."""
        self._sending = True
        self._send(parts)
        self._sending = False
        if self._interrupted:
            self._cancel()

    def _send(self, parts: list[memoryview]) -> None:
        try:
            _frame.write(self._requests, parts)
        except OSError:
            raise self._death() from None

    def _receive(self) -> Frame:
        try:
            return _frame.read(self._replies)
        except EOFError:
            raise self._death() from None

    def _cancel(self) -> None:
        self._send(Frame("cancel").encode())

    def _interrupt(self, _signal: int, _stack: FrameType | None) -> None:
        if self._interrupted:
            raise KeyboardInterrupt
        self._interrupted = True
        if not self._sending:
            self._cancel()

    def _death(self) -> ChildError:
        code = self._process.wait()
        self._log.seek(0)
        how = f"was killed by signal {-code}" if code < 0 else f"ended with exit code {code}"
        return ChildError(f"the saddle process {how}. {self._log.read(4096).decode(errors='replace')}".strip())


def ask(request: Frame, listener: Listener | None = None, *, stoppable: bool = False) -> Frame:
    child = take()
    try:
        return child.ask(request, listener, stoppable=stoppable)
    finally:
        give_back(child)


def give_back(child: Child) -> None:
    _idle.append(child)


def take() -> Child:
    """Return a child that is idle, or else a new one."""
    with suppress(IndexError):
        while True:
            if (child := _idle.pop()).alive:
                return child
    return Child()


def _end(process: "subprocess.Popen[bytes]", log: IO[bytes]) -> None:
    process.kill()
    process.wait()
    for file in (process.stdin, process.stdout, log):
        if file:
            file.close()


def _may_handle_interrupts() -> bool:
    """Report whether this thread can, and the program has no handler of its own."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    return on_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler


@contextmanager
def _on_interrupt(handler: Callable[[int, FrameType | None], None] | None) -> Iterator[None]:
    if not (handler and _may_handle_interrupts()):
        yield
        return
    signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


@functools.cache
def _installed_executable() -> str:
    """Return the command that came in the same wheel, whatever PATH holds."""
    names = ("saddle", "saddle.exe")
    # pip install --target puts it beside the package, and records the place where it would otherwise be.
    for folder, name in itertools.product(("bin", "Scripts"), names):
        if (beside := Path(__file__).parents[1] / folder / name).is_file():
            return str(beside)
    for file in importlib.metadata.files("saddle-solver") or []:
        if file.name in names:
            return str(file.locate())
    raise FileNotFoundError("saddle-solver was installed without its command")


def _disown_all() -> None:
    for child in list(_children):
        child.disown()


_children: "weakref.WeakSet[Child]" = weakref.WeakSet()
_idle: list[Child] = []

if sys.platform == "win32":
    _CREATION_FLAGS = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
else:
    _CREATION_FLAGS = 0
    os.register_at_fork(after_in_child=_disown_all)
