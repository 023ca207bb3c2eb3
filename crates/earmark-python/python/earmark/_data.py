"""Labelled recordings, as training takes them."""

import os
from collections.abc import Callable, Iterable
from contextlib import closing
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import _native
from ._clips import (
    PATHS,
    Channel,
    Clip,
    Path,
    channel_text,
    checked_rate,
    each_recording,
    listed_clip,
    refuse_channel,
)
from ._messages import Meter, Observer, Tick
from ._placement import workers_for
from ._workers import in_order, thread_count

if TYPE_CHECKING:
    from distributed import Client

Listed = tuple[str, Clip | None, str | None, str | None, str | None]
Speeds = float | Iterable[float] | None
Task = tuple[str, bytes]


class Settings(NamedTuple):
    anomaly: bool
    regress: bool
    multi_label: bool
    band: tuple[float, float] | None
    precision: float | None
    background: str | None
    online: bool
    balance: bool
    projection: str | None
    window: float | None
    source: str | None
    false_alarm_rate: float | None
    unknown_rate: float | None
    seed: int | None


class Recordings(NamedTuple):
    """A folder or a manifest at `path`, or else `entries`, which `path` only names."""

    path: str
    entries: list[Listed] | None
    root: str | None
    skip_bad: bool
    channel: str | None
    rate: float | None
    speeds: list[float]
    """The speed of all the recordings, or of each entry."""
    are_several: bool
    label_lists: list[list[str]] | None = None
    verdicts: tuple[str, ...] = ()
    background: tuple[str, ...] = ()
    are_arrays: bool = False


class Helpers(NamedTuple):
    threads: int
    observer: Observer
    delegate: Callable[[list[Task]], list[bytes]] | None


def gather(
    data: Any,
    columns: dict[str, Iterable[object] | None],
    to_clip: Callable[[Any], Clip],
    *,
    rate: float | None,
    channel: Channel,
    root: Path | None,
    skip_bad: bool,
    rpm: Speeds,
    are_several: bool,
) -> Recordings:
    """`columns` has the labels, the groups and the folds."""
    folder = None if root is None else os.fspath(root)
    rate = None if rate is None else checked_rate(rate)
    given = Recordings(
        "files",
        None,
        folder,
        bool(skip_bad),
        channel_text(channel),
        rate,
        _speeds(rpm),
        are_several,
    )
    if isinstance(data, PATHS):
        if extra := [name for name, values in columns.items() if values is not None]:
            raise TypeError(
                f"{extra[0]} go with a list of recordings; a folder or a manifest has its own"
            )
        if len(given.speeds) > 1:
            raise TypeError(
                "a folder or a manifest takes one rpm; a manifest may have a column of them"
            )
        return given._replace(path=os.fspath(data))
    if root is not None:
        raise TypeError("root= goes with a manifest")
    items = each_recording(data)
    if len(given.speeds) not in (0, 1, len(items)):
        raise ValueError(
            f"there are {len(items)} recordings and {len(given.speeds)} speeds"
        )
    if are_several and columns["labels"] is not None:
        lists = [
            [
                str(label)
                for label in (
                    one
                    if isinstance(one, Iterable) and not isinstance(one, str)
                    else [one]
                )
            ]
            for one in columns["labels"]
        ]
        if len(lists) != len(items):
            raise ValueError(
                f"there are {len(items)} recordings and {len(lists)} labels"
            )
        given, columns = given._replace(label_lists=lists), {**columns, "labels": None}
    labels, groups, folds = (
        _texts(name, values, len(items)) for name, values in columns.items()
    )
    clips: list[Clip | None] = [None] * len(items)
    if all(isinstance(item, PATHS) for item in items):
        paths = [os.fspath(item) for item in items]
    else:
        refuse_channel(channel)
        given = given._replace(path="arrays", are_arrays=True)
        paths = [f"recording {index}" for index in range(len(items))]
        clips = [listed_clip(at, item, to_clip) for at, item in enumerate(items)]
    return given._replace(entries=list(zip(paths, clips, labels, groups, folds)))


def _speeds(rpm: Speeds) -> list[float]:
    speeds = (
        []
        if rpm is None
        else [float(speed) for speed in (rpm if isinstance(rpm, Iterable) else [rpm])]
    )
    if not all(0 < speed < np.inf for speed in speeds):
        raise ValueError("each rpm must be above 0 and finite")
    return speeds


def _texts(name: str, values: Iterable[object] | None, count: int) -> list[str | None]:
    if values is None:
        return [None] * count
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise TypeError(
            f"{name} must have an item for each recording, not be {values!r}"
        )
    items = list(values)
    if len(items) != count:
        raise ValueError(f"there are {count} recordings and {len(items)} {name}")
    for index, item in enumerate(items):
        is_nan = isinstance(item, (float, np.floating)) and np.isnan(item)
        if (
            item is None
            or is_nan
            or str(item) in ("", "<NA>")
            or np.ndim(np.asarray(item))
        ):
            raise ValueError(
                f"{name}[{index}] must be a text or a number, not {item!r}"
            )
    return [str(item) for item in items]


def helpers(
    recordings: Recordings, meter: Meter, client: "Client | None", threads: int | None
) -> Helpers:
    if client is None:
        return Helpers(thread_count(threads), meter, None)
    if recordings.are_arrays:
        raise TypeError(
            "client= is for files, which the workers open themselves, not for arrays"
        )

    def delegate(tasks: list[Task]) -> list[bytes]:
        shared = (os.getcwd(), recordings.channel, recordings.rate)
        with closing(workers_for(shared, client, None)) as workers:
            return in_order(
                workers,
                _read,
                tasks,
                lambda done, total: meter("reading", done, total),
                _fatal,
            )

    return Helpers(thread_count(threads), meter, delegate)


def _read(
    shared: tuple[str, str | None, float | None],
    tasks: list[tuple[int, Task]],
    tick: Tick | None,
) -> list[bytes]:
    folder, channel, rate = shared
    found = [(os.path.join(folder, path), task) for _, (path, task) in tasks]
    return _native.run_reading_tasks(found, channel, rate)


def _fatal(placed: tuple[int, Task]) -> bytes:
    raise RuntimeError(f"each worker that tried to read {placed[1][0]!r} died")
