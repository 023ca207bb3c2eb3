"""Watching a machine, and diagnosing its bearing."""

import json
import os
import pathlib
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._answers import Answer, parse
from ._clips import (
    PATHS,
    Channel,
    Clip,
    Path,
    Recording,
    channel_text,
    checked_number,
    checked_rate,
    refuse_channel,
    to_clip,
)
from ._model import store_location
from ._questions import Bearing, WatchSettings

Named = Mapping[str, float] | str | None

_SECONDS_BETWEEN_SCANS = 0.5
_SECONDS_BETWEEN_PAGES = 10.0
# With `once`, a file that is still growing is left for next time after so many scans.
_MOST_SCANS = 5


def diagnose(
    recording: Recording,
    rate: float | None = None,
    *,
    rpm: float,
    orders: Named = None,
    geometry: Named = None,
    channel: Channel = None,
    report: Path | None = None,
) -> Answer:
    """The strength of each fault of a bearing, and the `likeliest`, which is None for a healthy one.

    `orders` is like {"inner": 4.755, "outer": 3.245}, and `geometry` like {"balls": 8, "ball": 0.235,
    "pitch": 1.245}. `report` names a page for each fault's envelope spectrum.
    """
    if isinstance(recording, PATHS):
        name = os.fspath(recording)
        frames, rate, width = _native.read(
            name, channel_text(channel) or "all", rate, None
        )
        clip = Clip(frames, rate, (None,) * width)
    else:
        refuse_channel(channel)
        name, clip = "samples", to_clip(recording, rate)
    found, page = _native.diagnose(name, clip, float(rpm), _bearing(orders, geometry))
    if report is not None:
        pathlib.Path(report).write_text(page, encoding="utf-8")
    return Answer(json.loads(found))


def watch(
    name: str,
    source: Path | Iterable[ArrayLike],
    rate: float | None = None,
    *,
    store: Path | None = None,
    once: bool = False,
    state: Path | None = None,
    notice: float | None = None,
    danger: float = 0.0,
    in_a_row: int | None = None,
    interval: float = 600.0,
    rpm: float | None = None,
    orders: Named = None,
    geometry: Named = None,
    channel: Channel = None,
    report: Path | None = None,
) -> Iterator[Answer]:
    """Yields each alarm of a stored model as it starts, changes its level and ends.

    `source` is a folder of snapshots, or blocks of samples at `rate` Hz. The settings and the keys are
    those of `earmark watch`. A folder's change counts as told once the next is asked for.
    """
    settings = WatchSettings(
        checked_number("notice", notice),
        float(danger),
        in_a_row,
        float(interval),
        checked_number("rpm", rpm),
        _bearing(orders, geometry),
        channel_text(channel),
        None if rate is None else checked_rate(rate),
    )
    if isinstance(source, PATHS):
        place = None if state is None else os.fspath(state)
        native = _native.Watch(
            store_location(store), name, settings, os.fspath(source), place
        )
        return _reported(native, report, lambda rest: _of_folder(native, once, rest))
    if once or state is not None:
        raise TypeError("once= and state= go with a folder")
    refuse_channel(channel)
    hertz, blocks = (
        checked_rate(rate),
        [source] if hasattr(source, "__array__") else source,
    )
    native = _native.Watch(store_location(store), name, settings, None, None)
    return _reported(
        native, report, lambda rest: _of_stream(native, blocks, hertz, rest)
    )


def _bearing(orders: Named, geometry: Named) -> Bearing:
    if orders is not None and geometry is not None:
        raise TypeError("pass orders= or geometry=, not both")

    def text(named: Named) -> str | None:
        if named is None or isinstance(named, str):
            return named
        return ",".join(f"{name}={value}" for name, value in named.items())

    return text(orders), text(geometry)


def _reported(
    native: _native.Watch,
    report: Path | None,
    changes: Callable[[Callable[[], None]], Iterator[Answer]],
) -> Iterator[Answer]:
    """`changes` gets a function to call whenever it rests, which keeps the page fresh."""
    due = 0.0

    def draw(is_last: bool = False) -> None:
        nonlocal due
        if report is not None and (is_last or time.monotonic() >= due):
            pathlib.Path(report).write_text(native.page(), encoding="utf-8")
            due = time.monotonic() + _SECONDS_BETWEEN_PAGES

    try:
        yield from changes(draw)
        draw(is_last=True)
    finally:
        native.close()


def _of_stream(
    native: _native.Watch, blocks: Iterable[Any], rate: float, rest: Callable[[], None]
) -> Iterator[Answer]:
    channels, names = native.channels(), None
    is_audio = all(channel.isdigit() for channel in channels)
    for block in blocks:
        clip = to_clip(
            block, rate, average=not channels, scale=is_audio, may_be_empty=True
        )
        if len(clip.frames):
            if clip.names != (names := names or clip.names):
                raise ValueError("a block has other channels than the first had")
            yield from parse(native.push(clip))
        rest()
    yield from parse(native.finish())


def _of_folder(
    native: _native.Watch, once: bool, rest: Callable[[], None]
) -> Iterator[Answer]:
    scans = 0
    while True:
        scans += 1
        # Files that were copied in together are taken together, in their order.
        is_early, is_saved = native.scan() and scans < _MOST_SCANS, True
        while not is_early and (rows := native.answer_next()) is not None:
            yield from (changes := parse(rows))
            if is_saved := bool(changes):
                native.save()
        if not is_saved:
            native.save()
        rest()
        if once and not is_early:
            return
        time.sleep(_SECONDS_BETWEEN_SCANS)
