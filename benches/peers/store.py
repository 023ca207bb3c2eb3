"""The model store beside MLflow, both on SQLite with every commit synced.

MLflow is used in process, without a server. It does not sync or hash a model's file, and
its searches run on one metric point a version where the model store has a hundred.
"""

import itertools
import logging
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import urlparse
from urllib.request import url2pathname

# Set before the import, which would otherwise start reporting usage over the network.
os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"

import mlflow
import sqlalchemy
from harness import TARGET, median_seconds, print_table, readable, run_criterion
from mlflow.entities import Metric

REAL_BYTES, MODEL_BYTES, SMALL_BYTES = 2_000_000, 100_000, 1_000
VERSIONS = 1_000
SITES = ("north", "east", "south", "west")
SYNCHRONOUS_FULL = 2


def open_client(folder: Path) -> tuple[mlflow.MlflowClient, str]:
    """A client on a new database, and the id of an experiment in it."""
    folder.mkdir()
    uri = f"sqlite:///{folder}/mlflow.db"
    client = mlflow.MlflowClient(uri, uri)
    experiment = client.create_experiment("bench", (folder / "artifacts").as_uri())
    engine: sqlalchemy.Engine = client._tracking_client.store.engine
    with engine.connect() as connection:
        synchronous = connection.exec_driver_sql("PRAGMA synchronous").scalar()
    assert synchronous == SYNCHRONOUS_FULL, "MLflow no longer syncs every commit"
    return client, experiment


def time_one_version(folder: Path) -> dict[str, float]:
    """Seconds to log a metric, to save a version and to load one."""
    client, experiment = open_client(folder)
    run = client.create_run(experiment).info
    client.create_registered_model("pump")
    file = folder / "model.bin"
    file.write_bytes(bytes(index % 256 for index in range(MODEL_BYTES)))
    small = folder / "small.bin"
    small.write_bytes(file.read_bytes()[:SMALL_BYTES])
    real = folder / "real.bin"
    real.write_bytes(bytes(index % 256 for index in range(REAL_BYTES)))
    count = itertools.count()

    def log() -> None:
        step = next(count)
        client.log_metric(run.run_id, "accuracy", float(step), step=step)

    def save(file: Path) -> None:
        path = f"model-{next(count)}"
        client.log_artifact(run.run_id, str(file), path)
        source = f"{run.artifact_uri}/{path}/{file.name}"
        client.create_model_version("pump", source, run.run_id, {"site": "north"})

    def load() -> None:
        uri = client.get_model_version_download_uri("pump", "1")
        path = mlflow.artifacts.download_artifacts(uri)
        assert len(Path(path).read_bytes()) == MODEL_BYTES

    def load_in_place() -> None:
        uri = client.get_model_version_download_uri("pump", "1")
        assert len(Path(url2pathname(urlparse(uri).path)).read_bytes()) == MODEL_BYTES

    cases: dict[str, Callable[[], None]] = {
        "log": log,
        "save": lambda: save(file),
        "save-small": lambda: save(small),
        "save-real": lambda: save(real),
        "load": load,
        "load-in-place": load_in_place,
    }
    return {name: median_seconds(work, 9, 10) for name, work in cases.items()}


def time_searches(folder: Path) -> dict[str, float]:
    """Seconds to find a site's versions, and the run of its most accurate one."""
    client, experiment = open_client(folder)

    # Only reads are timed here, so filling the database need not wait for the disk.
    def skip_syncing(connection: Any, *_: object) -> None:
        connection.execute("PRAGMA synchronous = OFF")

    sqlalchemy.event.listen(sqlalchemy.pool.Pool, "checkout", skip_syncing)
    for index in range(10):
        client.create_registered_model(f"model-{index}")
    for index in range(VERSIONS):
        tags = {"site": SITES[index % len(SITES)]}
        run = client.create_run(experiment, tags=tags).info
        accuracy = Metric("accuracy", index * 7919 % 10_007 / 10_007, 0, 0)
        client.log_batch(run.run_id, [accuracy])
        name = f"model-{index % 10}"
        client.create_model_version(name, run.artifact_uri, run.run_id, tags)
    sqlalchemy.event.remove(sqlalchemy.pool.Pool, "checkout", skip_syncing)
    north = "tags.site = 'north'"

    def by_site() -> None:
        assert len(client.search_model_versions(north)) == VERSIONS // len(SITES)

    def best() -> None:
        # MLflow keeps metrics with runs; its registry cannot rank by them.
        order = ["metrics.accuracy DESC"]
        assert client.search_runs([experiment], north, max_results=1, order_by=order)

    return {
        f"search-site/{VERSIONS}": median_seconds(by_site, 9),
        f"search-best/{VERSIONS}": median_seconds(best, 9, 10),
    }


def main() -> None:
    logging.disable(logging.INFO)
    ours = run_criterion("store")
    ours["store/load-in-place"] = ours["store/load"]
    with tempfile.TemporaryDirectory(dir=TARGET / "tmp") as folder:
        theirs = time_one_version(Path(folder).resolve() / "one")
        theirs |= time_searches(Path(folder).resolve() / "many")
    tasks = {
        "log": "log a metric",
        "save-small": "save a 1 kB version",
        "save": "save a 100 kB version",
        "save-real": "save a 2 MB version",
        "load": "load a 100 kB version",
        "load-in-place": "the same, reading MLflow's file without its artifact API",
        "search-site/1000": "find a site's 250 of 1,000 versions",
        "search-best/1000": "find a site's most accurate of 1,000 versions",
    }
    peer = f"MLflow {mlflow.__version__}"
    print_table(
        (task, ours[f"store/{case}"], peer, theirs[case])
        for case, task in tasks.items()
    )
    print("\n| search | 1,000 versions, 100,000 points | ten times that | growth |")
    print("| --- | --- | --- | --- |")
    for task, case in (("a site's versions", "site"), ("its most accurate", "best")):
        small, large = (ours[f"store/search-{case}/{n}"] for n in (1_000, 10_000))
        cells = (task, readable(small), readable(large), f"{large / small:.2f}x")
        print("| " + " | ".join(cells) + " |")


if __name__ == "__main__":
    main()
