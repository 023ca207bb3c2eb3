"""Archives on a Dask cluster of separate processes, and runs that resume."""

import os
import shutil
import signal
import sqlite3
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dask.config
import earmark
import psutil
import pytest
from distributed import Client, LocalCluster
from earmark._placement import workers_for
from earmark._workers import in_order
from sounds import song, write_wav


@pytest.fixture(scope="module")
def client() -> Iterator[Client]:
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
    )
    # A local cluster would drop for good a worker that is down again 15 s after it first died.
    patient = dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"})
    with patient, cluster, Client(cluster) as client:
        yield client


@pytest.fixture
def archive(folder: Path) -> Path:
    for copy in range(10):
        shutil.copytree(folder, f"archive/{copy}")
    return Path("archive")


def test_the_cluster_listens_on_loopback_only(client: Client) -> None:
    processes = [
        psutil.Process(pid) for pid in (os.getpid(), *client.run(os.getpid).values())
    ]
    sockets = [one for process in processes for one in process.net_connections()]
    assert len(processes) == 3
    assert {one.laddr.ip for one in sockets if one.status == "LISTEN"} == {"127.0.0.1"}


def test_results_equal_one_machines(
    client: Client, model: earmark.Model, archive: Path
) -> None:
    write_wav(archive / "song.wav", song(["high", "low"]))
    shutil.copy(archive / "song.wav", archive / os.fsdecode(b"it's \xff.wav"))
    (archive / "broken.wav").write_bytes(b"RIFF")
    paths: list[str | Path] = [archive, "absent.wav", archive / "song.wav"]
    with pytest.warns(earmark.EarmarkWarning, match="2 of the recordings could not"):
        pairs = [
            (model.predict(paths, client=client), model.predict(paths)),
            (
                model.events(paths, client=client, output="events.db"),
                model.events(paths),
            ),
        ]
    for spread, alone in pairs:
        assert spread == alone and len(spread) == len(alone) > 0
        assert spread.failures == alone.failures
        assert list(spread.failures) == ["archive/broken.wav", "absent.wav"]
    assert earmark.Table.open("events.db") == pairs[1][1]


def test_training_gives_the_same_model(
    client: Client, model: earmark.Model, folder: Path
) -> None:
    shutil.copytree(folder, "chirps")
    assert earmark.train("chirps", client=client)._digest() == model._digest()
    Path("chirps/low/broken.wav").write_bytes(b"RIFF")
    with pytest.raises(ValueError, match="broken.wav"):
        earmark.train("chirps", client=client)
    with pytest.warns(earmark.EarmarkWarning, match="skipped.*broken.wav"):
        assert (
            earmark.train("chirps", client=client, skip_bad=True)._digest()
            == model._digest()
        )


def test_annotated_training_gives_the_same_model(client: Client) -> None:
    for number in range(5):
        labels = ["high", "low", "middle"][number % 2 :] * (2 + number)
        path = write_wav(Path(f"songs/{number}.wav"), song(labels)[number:])
        lines = (
            f"{1.6 + 2 * at}\t{1.9 + 2 * at}\t{label}\n"
            for at, label in enumerate(labels)
        )
        path.with_suffix(".txt").write_text("".join(lines))
    alone, spread = (earmark.train("songs", client=one) for one in (None, client))
    assert spread._digest() == alone._digest()


def test_a_killed_worker_loses_and_repeats_nothing(
    client: Client, model: earmark.Model, archive: Path
) -> None:
    victims = list(client.run(os.getpid).values())

    def kill(stage: str, done: int, total: int | None) -> None:
        # Both, so that the workers that take their place must be sent the model.
        while 0 < done < 300 and victims:
            os.kill(victims.pop(), signal.SIGKILL)

    assert model.predict(archive, client=client, progress=kill) == model.predict(
        [archive]
    )
    assert not victims
    client.wait_for_workers(2)


def test_an_item_that_kills_every_worker_is_set_apart(client: Client) -> None:
    def work(shared: None, batch: list[tuple[int, int]], tick: Any) -> list[int]:
        if any(item == 0 for _, item in batch):
            time.sleep(0.5)
            os._exit(1)
        return [item for _, item in batch]

    workers = workers_for(None, client, None)
    assert in_order(workers, work, [1, 2, 0, 3], lambda *_: None, lambda _: -1) == [
        1,
        2,
        -1,
        3,
    ]
    workers.close()
    client.wait_for_workers(2)


def test_a_run_without_workers_warns_and_waits(
    model: earmark.Model, folder: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr("earmark._cluster._SECONDS_WITHOUT_WORKERS", 0)
    cluster = LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
    )
    heard = []

    def add_a_worker(message: str) -> None:
        heard.append(message)
        cluster.scale(1)

    monkeypatch.setattr("earmark._cluster.warn", add_a_worker)
    with cluster, Client(cluster, set_as_default=False) as client:
        assert model.predict(folder, client=client) == model.predict([folder])
    assert len(heard) == 1 and "no workers" in heard[0]


@pytest.mark.parametrize("on_cluster", [True, False])
def test_a_run_resumes(
    on_cluster: bool, client: Client, model: earmark.Model, archive: Path
) -> None:
    expected, where = model.predict([archive]), client if on_cluster else None

    def interrupt(stage: str, done: int, total: int | None) -> None:
        if done >= 20:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        model.predict(archive, client=where, output="run.db", progress=interrupt)
    finished = earmark.Table.open("run.db")
    assert 20 <= len(finished) < 300
    # A finished file that was read again would now fail.
    for row in finished:
        Path(row.path).write_bytes(b"")
    assert model.predict(archive, client=where, output="run.db") == expected


def test_a_file_that_failed_is_tried_again(model: earmark.Model) -> None:
    with pytest.warns(earmark.EarmarkWarning, match="late.wav"):
        assert len(model.predict(["late.wav"], output="run.db")) == 0
    write_wav(Path("late.wav"), song([]))
    table = model.predict(["late.wav"], output="run.db")
    assert (len(table), table.failures) == (1, {})


def test_other_results_are_never_mixed_in(
    model: earmark.Model, detector: earmark.Model, folder: Path
) -> None:
    model.save("it")
    expected = list(model.predict(folder, output="run.db"))
    with pytest.raises(ValueError, match="another model's results"):
        detector.predict(folder, output="run.db")
    with pytest.raises(ValueError, match="window=None, not 0.25"):
        model.predict(folder, window=0.25, output="run.db")
    with pytest.raises(OSError, match="another run"):
        model.predict(
            folder,
            output="run.db",
            progress=lambda *_: model.predict(folder, output="run.db"),
        )
    assert earmark.load("it").predict(folder, output="run.db") == expected

    Path("notes.txt").write_text("some notes of a user's")
    sqlite3.connect("other.db").execute("CREATE TABLE notes (text)").connection.close()
    for other in map(Path, ("notes.txt", "other.db")):
        before = other.read_bytes()
        with pytest.raises(ValueError, match="not a file of earmark's results"):
            model.predict(folder, output=other)
        assert other.read_bytes() == before
