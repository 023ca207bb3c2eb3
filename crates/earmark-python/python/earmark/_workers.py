"""Spreads items over this machine's threads or a Dask cluster, a few batches at a time."""

import itertools
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from typing import Any, Protocol, TypeVar

from ._clips import checked_count
from ._messages import Tick

Item = TypeVar("Item")
Result = TypeVar("Result")

Work = Callable[[Any, list[Item], Tick | None], list[Result]]
"""Takes what the workers share, and a batch. It gives a result for each item."""

# Dask spends a few milliseconds on a task, and an interruption loses the tasks that are running.
_SECONDS_A_BATCH = 0.5
_LARGEST_BATCH = 1024
_MOST_THREADS = 1024


class Workers(Protocol):
    """Where batches run."""

    def slots(self) -> int:
        """How many run at once."""

    def submit(
        self, work: Work[Item, Result], batch: list[Item]
    ) -> futures.Future[tuple[list[Result], float]]:
        """Starts `timed` on a batch."""

    def died_of(self, error: BaseException) -> bool:
        """Whether the error says that the batch kept killing its workers."""

    def close(self) -> None:
        """Stops what still runs."""


def timed(
    work: Work[Item, Result], shared: Any, batch: list[Item], tick: Tick | None
) -> tuple[list[Result], float]:
    started = time.perf_counter()
    return work(shared, batch, tick), time.perf_counter() - started


def thread_count(threads: int | None) -> int:
    if threads is not None:
        return min(checked_count("threads", threads), _MOST_THREADS)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Threads:
    """The native calls let go of the interpreter, so threads use every core."""

    def __init__(self, shared: object, count: int) -> None:
        self._shared, self._count = shared, count
        self._pool = futures.ThreadPoolExecutor(count, thread_name_prefix="earmark")
        self._closed = threading.Event()

    def slots(self) -> int:
        return self._count

    def submit(
        self, work: Work[Item, Result], batch: list[Item]
    ) -> futures.Future[tuple[list[Result], float]]:
        return self._pool.submit(timed, work, self._shared, batch, self._tick)

    def died_of(self, error: BaseException) -> bool:
        return False

    def close(self) -> None:
        self._closed.set()
        self._pool.shutdown(wait=False, cancel_futures=True)

    def _tick(self, done: int, total: int | None) -> None:
        if self._closed.is_set():
            raise futures.CancelledError


def spread(
    workers: Workers,
    work: Work[Item, Result],
    items: Iterable[Item],
    total: int,
    if_fatal: Callable[[Item], Result] | None = None,
) -> Iterator[list[tuple[Item, Result]]]:
    """Gives each item once with its result, in lots as they finish.

    Only a few batches exist at a time, so `items` may be any number. `if_fatal` gives the result
    of an item that kills each worker that tries it.
    """
    waiting, size = iter(items), 1
    running: dict[futures.Future[tuple[list[Result], float]], list[Item]] = {}
    suspects: list[Item] = []
    is_alone = False
    try:
        while True:
            # One batch waits behind each that runs. The last ones shrink, so that all end together.
            room = 2 * workers.slots()
            while len(running) < room:
                batch = list(
                    itertools.islice(waiting, max(1, min(size, total // room)))
                )
                if not batch:
                    break
                running[workers.submit(work, batch)] = batch
                total -= len(batch)
            if not running and not suspects:
                return
            if not running:
                # Dask blames a death on the tasks that waited at that worker too.
                batch, is_alone = [suspects.pop()], True
                running[workers.submit(work, batch)] = batch
            finished: list[tuple[Item, Result]] = []
            for future in futures.wait(running, 1, futures.FIRST_COMPLETED).done:
                batch, error = running.pop(future), future.exception()
                if error is None:
                    results, seconds = future.result()
                    finished += zip(batch, results, strict=True)
                    fitting = int(len(batch) * _SECONDS_A_BATCH / max(seconds, 1e-6))
                    size = max(1, min(fitting, 4 * size, _LARGEST_BATCH))
                elif workers.died_of(error) and len(batch) > 1:
                    halves = batch[: len(batch) // 2], batch[len(batch) // 2 :]
                    running |= {workers.submit(work, half): half for half in halves}
                elif workers.died_of(error) and not is_alone:
                    suspects += batch
                elif workers.died_of(error) and if_fatal:
                    finished.append((batch[0], if_fatal(batch[0])))
                else:
                    raise error
            if finished:
                yield finished
    finally:
        for future in running:
            future.cancel()


def in_order(
    workers: Workers,
    work: Work[tuple[int, Item], Result],
    items: list[Item],
    tell: Callable[[int, int], object],
    if_fatal: Callable[[tuple[int, Item]], Result] | None = None,
) -> list[Result]:
    """The result of each item. `work` gets the items with their places."""
    results: dict[int, Result] = {}
    tell(0, len(items))
    for finished in spread(workers, work, enumerate(items), len(items), if_fatal):
        results |= {place: result for (place, _), result in finished}
        tell(len(results), len(items))
    return [results[place] for place in range(len(items))]
