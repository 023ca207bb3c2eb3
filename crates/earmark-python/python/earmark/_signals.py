"""Samples, spectrograms and clip features, without a model."""

import functools
import os
import statistics
from collections.abc import Iterable
from contextlib import closing
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._clips import (
    PATHS,
    Channel,
    Clip,
    Floats,
    Path,
    Recording,
    channel_text,
    checked_count,
    each_recording,
    listed_clip,
    refuse_channel,
    to_clip,
)
from ._messages import Meter, Progress, Tick
from ._placement import workers_for
from ._workers import in_order

Source = Literal["sound", "sensor"]

_CLIPS_THAT_CHOOSE = 16


def read(
    path: Path,
    *,
    channel: Channel = None,
    rate: float | None = None,
    progress: Progress = None,
) -> tuple[Floats, float]:
    """The samples of a recording, and their rate in Hz.

    Audio is averaged to the shape (frames,), unless `channel` is a list or "all". Several channels,
    and the signals of a table, come as (frames, channels). `rate` is for a file that states none.
    """
    with Meter(progress) as meter:
        frames, rate, width = _native.read(
            os.fspath(path), channel_text(channel), rate, meter.tick
        )
    return (frames if width == 1 else frames.reshape(-1, width)), rate


def log_mel(
    samples: ArrayLike,
    rate: float,
    *,
    bands: int = 128,
    frame: int = 2048,
    hop: int | None = None,
) -> Floats:
    """The mel spectrogram in decibels, a frame a row, as `earmark features` writes it.

    `frame` and `hop` are in samples, and the hop is a quarter of a frame unless it is given.
    Several channels are averaged.
    """
    clip = to_clip(samples, rate, average=True)
    bands, frame = checked_count("bands", bands), checked_count("frame", frame, 2)
    hop = (frame + 3) // 4 if hop is None else checked_count("hop", hop)
    return _planned(clip.rate, frame, hop, bands).apply(clip).reshape(-1, bands)


_planned = functools.lru_cache(maxsize=8)(_native.LogMel)


def features(
    recordings: Iterable[Recording] | ArrayLike,
    rate: float | None = None,
    *,
    source: Source = "sound",
    channel: Channel = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Floats:
    """The clip features that training computes, a row for each of a list of paths or arrays.

    The columns depend on the clips' rate and channels, and for a sensor on their usual length.
    `earmark.sklearn.ClipFeatures` keeps them the same from one call to the next.
    """
    items = each_recording(recordings)
    return Extraction.suiting(items, rate, source, channel).rows(
        items, threads, progress
    )


class Extraction(NamedTuple):
    """How to open clips, and the source, rate, channels and seconds that decide their features."""

    rate: float | None
    channel: Channel
    recipe: tuple[str, float, int, float]
    names: tuple[str | None, ...] = ()

    @staticmethod
    def suiting(
        items: list[Any], rate: float | None, source: str, channel: Channel
    ) -> "Extraction":
        step = -(-len(items) // _CLIPS_THAT_CHOOSE)
        clips = (
            _open(at, items[at], rate, channel, None)
            for at in range(0, len(items), step)
        )
        rates, widths, seconds, names = zip(
            *((c.rate, len(c.names), c.seconds, c.names) for c in clips)
        )
        usual = statistics.median_low
        return Extraction(
            rate,
            channel,
            (source, usual(rates), usual(widths), usual(seconds)),
            names[0],
        )

    def rows(self, items: list[Any], threads: int | None, progress: Progress) -> Floats:
        with (
            closing(workers_for(self, None, threads)) as workers,
            Meter(progress) as meter,
        ):
            return np.stack(
                in_order(
                    workers,
                    _extract,
                    items,
                    lambda done, total: meter("reading", done, total),
                )
            )


def _extract(
    how: Extraction, placed: list[tuple[int, Any]], tick: Tick | None
) -> list[Floats]:
    clips = [
        _by_name(at, _open(at, item, how.rate, how.channel, tick), how.names)
        for at, item in placed
    ]
    for (at, _), clip in zip(placed, clips):
        if len(clip.names) != how.recipe[2]:
            raise ValueError(
                f"recording {at} has {len(clip.names)} channels, and the others {how.recipe[2]}"
            )
    return _native.features(how.recipe, clips, tick)


def _by_name(index: int, clip: Clip, names: tuple[str | None, ...]) -> Clip:
    """The channels `names` of a clip, where both have names. One lone channel stands for another."""
    is_lone = len(names) == len(clip.names) == 1
    if clip.names == names or is_lone or not (any(names) and any(clip.names)):
        return clip
    if missing := [name for name in names if name not in clip.names]:
        raise ValueError(f"recording {index} lacks the channels {missing}")
    frames = clip.frames.reshape(-1, len(clip.names))
    chosen = frames[:, [clip.names.index(name) for name in names]]
    return Clip(np.ascontiguousarray(chosen).reshape(-1), clip.rate, names)


def _open(
    index: int, item: Any, rate: float | None, channel: Channel, tick: Tick | None
) -> Clip:
    if isinstance(item, PATHS):
        frames, rate, width = _native.read(
            os.fspath(item), channel_text(channel), rate, tick
        )
        return Clip(frames, rate, (None,) * width)
    refuse_channel(channel)
    return listed_clip(index, item, lambda samples: to_clip(samples, rate))
