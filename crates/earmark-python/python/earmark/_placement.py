"""Where work runs: on this machine's threads, or on a Dask cluster."""

from typing import TYPE_CHECKING

from ._workers import Threads, Workers, thread_count

if TYPE_CHECKING:
    from distributed import Client


def workers_for(
    shared: object, client: "Client | None", threads: int | None
) -> Workers:
    if client is None:
        return Threads(shared, thread_count(threads))
    from ._cluster import Cluster

    return Cluster(shared, client)
