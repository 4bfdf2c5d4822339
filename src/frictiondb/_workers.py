"""Runs tasks side by side, so that one that crashes or hangs costs nothing but itself."""

import faulthandler
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from typing import TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

#: Seconds after which a task is taken to have hung.
TIME_LIMIT = 600
#: Finished tasks that may wait, for each worker, for an earlier one. It bounds the memory.
BACKLOG = 3


class WorkerLostError(Exception):
    """The process that had the task died."""


def run_all(
    work: Callable[[Task], Result], tasks: Sequence[Task], workers: int, in_order: bool = True
) -> Iterator[tuple[Task, Result | Exception]]:
    """Each task with its result, or with what it raised. One worker means this process."""
    if workers < 2:
        yield from ((task, _attempt(work, task)) for task in tasks)
        return
    # A pool breaks as a whole when one of its processes dies, so each process is a pool of its own.
    idle = [_pool() for _ in tasks[:workers]]
    busy: dict[Future[Result | Exception], tuple[int, ProcessPoolExecutor, float]] = {}
    finished: dict[int, Result | Exception] = {}
    started = 0
    try:
        for given in range(len(tasks)):
            while True:
                while idle and started < min(len(tasks), given + BACKLOG * workers):
                    pool = idle.pop()
                    busy[pool.submit(_guarded, work, tasks[started], TIME_LIMIT)] = (started, pool, time.monotonic())
                    started += 1
                if given in finished or (finished and not in_order):
                    break
                for future in wait(busy, return_when=FIRST_COMPLETED).done:
                    at, pool, since = busy.pop(future)
                    try:
                        finished[at] = future.result()
                    except BrokenExecutor:
                        hung = time.monotonic() - since >= TIME_LIMIT
                        cause = f"took over {TIME_LIMIT} seconds" if hung else "crashed or ran out of memory"
                        finished[at], pool = WorkerLostError(f"reading it {cause}"), _pool()
                    idle.append(pool)
            first = min(finished)
            yield tasks[first], finished.pop(first)
    finally:
        for _, pool, _ in busy.values():
            for process in list(pool._processes.values()):  # There is no public way before Python 3.14.
                process.kill()
            idle.append(pool)
        for pool in idle:
            pool.shutdown(cancel_futures=True)


def _pool() -> ProcessPoolExecutor:
    """Workers start afresh. A fork would inherit locks, and a fork server fails where the temporary path is long."""
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _follow_parent)


def _follow_parent() -> None:
    """Ctrl-C is the parent's to handle, and a worker must not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()

    def watch() -> None:
        while parent and os.getppid() == parent_id and parent.is_alive():
            time.sleep(0.5)
        os._exit(1)

    parent_id = os.getppid()
    threading.Thread(target=watch, daemon=True).start()


def _attempt(work: Callable[[Task], Result], task: Task) -> Result | Exception:
    try:
        return work(task)
    except Exception as error:
        return error


def _guarded(work: Callable[[Task], Result], task: Task, seconds: float) -> Result | Exception:
    """The watchdog runs outside the interpreter, so it also ends a task that hangs in compiled code."""
    with open(os.devnull, "w") as nowhere:  # noqa: PTH123
        faulthandler.dump_traceback_later(seconds, exit=True, file=nowhere)
        try:
            return _attempt(work, task)
        finally:
            faulthandler.cancel_dump_traceback_later()
