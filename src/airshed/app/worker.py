"""The process that does the work, so that a crash or a cancel cannot take the page with it."""

import multiprocessing
import os
import signal
import threading
import traceback
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

from airshed import progress
from airshed.errors import InputError
from airshed.tuning import tune_process

_GLANCE_S = 0.05  # between looks for a cancel


class StoppedError(InputError):
    """The work was cancelled, or its process ended."""


@dataclass
class Job:
    """One tab's request. `done` runs from 0 to 1, and is None where that is not known."""

    doing: str = "Starting"
    done: float | None = None
    cancelled: bool = False


class Worker:
    """Does one job at a time. It lives between jobs, so that it can keep each stage's result."""

    def __init__(self) -> None:
        self._turn = threading.Lock()
        self._closed = False
        self._start()

    def do(self, job: Job, task: str, *arguments: Any) -> Any:
        """Wait for a turn, then return what the function of that name in `tasks` returns."""
        while not self._turn.acquire(timeout=_GLANCE_S):
            job.doing = "Waiting for other work to finish"
            self._heed(job)
        try:
            self._heed(job)
            if not self._process.is_alive():
                self._start()
            answer = self._ask(job, task, arguments)
        finally:
            self._turn.release()
        if isinstance(answer, InputError):
            raise answer
        return answer

    def close(self) -> None:
        """End the process, and any job that it has."""
        self._closed = True
        with self._turn:
            self._end()

    def _ask(self, job: Job, task: str, arguments: tuple[Any, ...]) -> Any:
        try:
            self._pipe.send((task, arguments))
            while True:
                self._heed(job)
                if self._pipe.poll(_GLANCE_S):
                    if not isinstance(answer := self._pipe.recv(), progress.Event):
                        return answer
                    job.doing, job.done = answer.words, answer.share
        except StoppedError:
            self._end()
            raise
        except (EOFError, OSError):
            self._end()
            raise StoppedError(
                "The calculation stopped without warning. Your study and results are safe.",
                "Try again. If it happens again, close other programs to free some memory.",
                code="crash",
            ) from None

    def _heed(self, job: Job) -> None:
        if job.cancelled or self._closed:
            remedy = "Your study and any earlier results are safe."
            raise StoppedError("Cancelled.", remedy, code="cancelled")

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_work, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()

    def _end(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()


def _work(pipe: Connection) -> None:
    tune_process()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which then ends us
    threading.Thread(target=_end_with_server, daemon=True).start()
    from airshed.app import tasks

    with suppress(EOFError, OSError), progress.listening(pipe.send):
        while True:
            task, arguments = pipe.recv()
            try:
                pipe.send(getattr(tasks, task)(*arguments))
            except InputError as error:
                pipe.send(error)
            except Exception as error:
                traceback.print_exc()
                cause = f"airshed stopped on a fault of its own ({type(error).__name__}: {error})."
                remedy = "Please report it, with the details in the window that airshed runs in."
                pipe.send(InputError(cause, remedy))


def _end_with_server() -> None:
    """A server that is killed cannot say so."""
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)
