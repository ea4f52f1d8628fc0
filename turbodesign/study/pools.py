"""Where tasks run: new processes on this computer, or a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from time import monotonic
from typing import Any, Protocol

from turbodesign.base import process
from turbodesign.base.errors import InputError

_MOST_WORKERS = 1024


def check_workers(workers: int | None) -> None:
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= _MOST_WORKERS):
        raise InputError(f"the number of workers must be from 1 to {_MOST_WORKERS}, not {workers}")


class WorkerDied(Exception):
    """A task was lost with its process."""


class Pool(Protocol):
    @property
    def width(self) -> int:
        """How many tasks can run at once."""

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Start a task."""

    def result(self, future: Any) -> Any:
        """Wait for a task. Raises `WorkerDied`."""

    def recover(self) -> None:
        """Be ready for tasks again after `WorkerDied`. Those submitted before it are given up."""

    def close(self) -> None:
        """Give up every task, and let go of the workers."""


class Cores:
    """Spawned processes, since a fork or a thread would share REFPROP's global state."""

    def __init__(self, width: int) -> None:
        self.width = width
        self._start()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._line, self._held = context.Pipe(duplex=False)
        self._executor = ProcessPoolExecutor(
            self.width, context, _start_worker, (self._line, process.is_ours())
        )

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            with _deaf_children():
                return self._executor.submit(function, *arguments)
        except BrokenExecutor as error:
            lost: Future[Any] = Future()
            lost.set_exception(error)
            return lost

    def result(self, future: Any) -> Any:
        try:
            return future.result()
        except BrokenExecutor as error:
            raise WorkerDied from error

    def recover(self) -> None:
        self.close()
        self._start()
        try:
            self.result(self.submit(os.getpid))
        except WorkerDied as error:
            raise InputError(
                "worker processes do not start. Use one worker, or, in a script, start the study under "
                '`if __name__ == "__main__":`'
            ) from error

    def close(self) -> None:
        self._held.close()
        self._executor.shutdown()
        self._line.close()


def _start_worker(line: Any, of_a_command: bool) -> None:
    if of_a_command:  # a program's workers run its code too, which may use CoolProp itself
        process.claim()
    _follow_parent(line)


def _follow_parent(line: Any) -> None:
    """End this worker when its parent closes the line, as it does even by being killed."""

    def wait() -> None:
        with suppress(EOFError, OSError):
            line.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


@contextmanager
def _deaf_children() -> Iterator[None]:
    """Processes started here miss a Ctrl-C that comes during their imports, and so print no traceback."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class Cluster:
    """A Dask cluster that is already running. Its scheduler sends a lost task to another worker."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            raise InputError("a cluster needs Dask: pip install 'turbodesign-pipeline[dask]'") from error
        if not address.strip():
            raise InputError("the scheduler's address is empty; give the one that `dask scheduler` prints")
        self._address = address
        self._width, self._asked = 1, -float("inf")
        try:
            self._client = Client(address, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(
                f"cannot reach a Dask scheduler at {address} ({error}); give the address that "
                "`dask scheduler` prints"
            ) from error

    @property
    def width(self) -> int:
        if monotonic() - self._asked > 2:  # workers come and go
            with self._connected():
                self._width, self._asked = max(len(self._client.nthreads()), 1), monotonic()
        return self._width

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        with self._connected():  # bound here, so that Dask does not look for its own keys in the arguments
            return self._client.submit(partial(function, *arguments), pure=False)

    def result(self, future: Any) -> Any:
        from distributed import KilledWorker

        try:
            with self._connected():
                return future.result()
        except KilledWorker as error:
            raise WorkerDied from error
        except ImportError as error:
            raise InputError(f"a worker cannot start ({error}); install the same software there") from error

    def recover(self) -> None:
        """Nothing to do: Dask drops a task when its future is forgotten, and restarts its own workers."""

    def close(self) -> None:
        self._client.close()

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, CancelledError):
                raise
            raise InputError(
                f"lost the Dask scheduler at {self._address}; the same command will resume the study"
            ) from error
