"""Batches on a Dask cluster. Dask schedules them, and runs again those of a worker that dies."""

import math
import time
import uuid
from concurrent import futures
from contextlib import suppress

try:
    from distributed import Client, KilledWorker, WorkerPlugin, get_worker
except ImportError as error:
    raise ImportError("client= needs Dask: install earmark[dask]") from error

from . import _native
from ._messages import warn
from ._workers import Item, Result, Work, timed

_SECONDS_BETWEEN_COUNTS = 2.0
_SECONDS_WITHOUT_WORKERS = 30.0


class Shared(WorkerPlugin):
    """The scheduler sends a plugin once to each worker, also to those that join or restart."""

    def __init__(self, value: object) -> None:
        self.value = value
        self.version = _native.VERSION


def _run(
    name: str, work: Work[Item, Result], batch: list[Item]
) -> tuple[list[Result], float]:
    shared = get_worker().plugins[name]
    assert isinstance(shared, Shared)
    if shared.version != _native.VERSION:
        raise RuntimeError(
            f"the caller has earmark {shared.version}, and a worker {_native.VERSION}"
        )
    return timed(work, shared.value, batch, None)


class Cluster:
    """The workers of a Dask client."""

    def __init__(self, shared: object, client: Client) -> None:
        if not isinstance(client, Client) or client.asynchronous:
            raise TypeError(
                f"client must be a synchronous distributed.Client, not {type(client).__name__}"
            )
        self._client, self._name = client, f"earmark-{uuid.uuid4().hex}"
        self._executor = client.get_executor(pure=False)
        self._slots, self._next_count = 1, 0.0
        self._patience_ends = time.monotonic() + _SECONDS_WITHOUT_WORKERS
        client.register_plugin(Shared(shared), name=self._name)

    def slots(self) -> int:
        now = time.monotonic()
        if now >= self._next_count:
            self._slots = sum(self._client.nthreads().values())
            self._next_count = now + _SECONDS_BETWEEN_COUNTS
            if self._slots:
                self._patience_ends = now + _SECONDS_WITHOUT_WORKERS
            elif now >= self._patience_ends:
                self._patience_ends = math.inf
                warn("the cluster has no workers, and the run waits until one joins")
        return max(1, self._slots)

    def submit(
        self, work: Work[Item, Result], batch: list[Item]
    ) -> futures.Future[tuple[list[Result], float]]:
        future: futures.Future[tuple[list[Result], float]]
        future = self._executor.submit(_run, self._name, work, batch)
        return future

    def died_of(self, error: BaseException) -> bool:
        return isinstance(error, KilledWorker)

    def close(self) -> None:
        # A cluster that has gone must not hide the results, or the error that ended the run.
        with suppress(Exception):
            self._executor.shutdown(wait=False)
            self._client.unregister_worker_plugin(self._name)
