"""Any array of samples as the contiguous `float32` frames that the native half takes."""

import math
import numbers
import os
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._messages import warn

Floats = NDArray[np.float32]
Path = str | os.PathLike[str]
Channel = str | int | Sequence[str | int] | None
Recording = Path | ArrayLike

PATHS = (str, os.PathLike)
MOST_CHANNELS = 1024
_MOST_AUDIO_CHANNELS = 32


class Clip(NamedTuple):
    """Frames one after another. `names` has an entry for each channel."""

    frames: Floats
    rate: float
    names: tuple[str | None, ...]

    @property
    def seconds(self) -> float:
        return len(self.frames) / len(self.names) / self.rate


def to_clip(
    samples: Any,
    rate: float | None,
    *,
    average: bool = False,
    scale: bool = True,
    may_be_empty: bool = False,
) -> Clip:
    """Contiguous `float32` is not copied. `scale` takes integers for audio, unless they are a table's."""
    rate = checked_rate(rate)
    if isinstance(samples, np.ma.MaskedArray) and np.ma.is_masked(samples):
        raise ValueError("the samples have masked values: fill them first")
    samples = _plain_table(samples)
    array = np.asarray(samples)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"the samples must be real numbers, not {array.dtype.name}")
    if array.ndim not in (1, 2):
        raise ValueError(
            f"the samples must have the shape (frames,) or (frames, channels), not {array.shape}"
        )
    width = 1 if array.ndim == 1 else array.shape[1]
    if not width or not (len(array) or may_be_empty):
        raise ValueError("there are no samples")
    columns = getattr(samples, "columns", ())
    is_named = len(columns) == width and all(isinstance(name, str) for name in columns)
    # A block of a stream may be shorter than it is wide. A whole recording never is.
    may_be_wide = may_be_empty and not (average and width > _MOST_AUDIO_CHANNELS)
    if width > MOST_CHANNELS or (width > len(array) and not (is_named or may_be_wide)):
        raise ValueError(
            f"the samples have the shape {array.shape}, and a row must be a frame: transpose them"
        )
    frames = _to_floats(array, scale and isinstance(samples, np.ndarray))
    if average and width > 1:
        return Clip(_mean_of_channels(frames), rate, (None,))
    return Clip(
        frames.reshape(-1), rate, tuple(columns) if is_named else (None,) * width
    )


def _plain_table(samples: Any) -> Any:
    """A DataFrame without its dates, and with plain floats for nullable and Arrow numbers."""
    if not hasattr(samples, "select_dtypes"):
        return samples
    table = samples.loc[:, [dtype.kind not in "mM" for dtype in samples.dtypes]]
    are_numbers = all(dtype.kind in "biuf" for dtype in table.dtypes)
    is_plain = all(isinstance(dtype, np.dtype) for dtype in table.dtypes)
    return table.astype(np.float64) if are_numbers and not is_plain else table


def listed_clip(index: int, samples: Any, convert: Callable[[Any], Clip]) -> Clip:
    """One of a list of arrays. An error says which."""
    try:
        clip = convert(samples)
        if not np.isfinite(clip.frames).all():
            raise ValueError("a sample is NaN or infinite")
    except (TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"recording {index}: {error}") from None
    return clip


def _to_floats(array: NDArray[Any], is_audio: bool) -> Floats:
    if array.dtype == np.float32 and array.flags.c_contiguous and array.flags.aligned:
        return array
    if not (is_audio and array.dtype.kind in "iu"):
        # What overflows is refused later, as infinite.
        with np.errstate(over="ignore"):
            return array.astype(np.float32, order="C")
    if (
        array.itemsize == 8
        and array.size
        and 0 < max(int(array.max()), -int(array.min())) < 2**32
    ):
        warn(
            "64-bit integers are scaled from their whole range, so these are nearly silent: pass them in their own type, or as floats"
        )
    half_range = 2 ** (8 * array.itemsize - 1)
    if array.dtype.kind == "u":
        array = (array ^ array.dtype.type(half_range)).astype(f"i{array.itemsize}")
    frames = array.astype(np.float32, order="C")
    frames *= np.float32(1 / half_range)
    return frames


def _mean_of_channels(frames: Floats) -> Floats:
    """Adds in the order that the readers of files do, so that the last bit is the same."""
    mean: Floats = frames[:, 0].copy()
    for channel in frames.T[1:]:
        mean += channel
    mean /= np.float32(frames.shape[1])
    return mean


def checked_rate(rate: object) -> float:
    if rate is None:
        raise TypeError("samples need their rate in Hz: pass rate=")
    if not isinstance(rate, (float, int, numbers.Real)):
        raise TypeError(f"the rate must be a number of Hz, not {type(rate).__name__}")
    if not 0 < float(rate) < math.inf:
        raise ValueError(f"the rate must be above 0 Hz and finite, not {rate}")
    return float(rate)


def checked_number(name: str, value: float | None) -> float | None:
    try:
        return None if value is None else float(value)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a number, not {value!r}") from None


def checked_count(name: str, value: object, least: int = 1) -> int:
    if not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if not least <= int(value) < 2**64:
        raise ValueError(f"{name} must be from {least} and below 2**64, not {value}")
    return int(value)


def channel_text(channel: Channel) -> str | None:
    """As the command's `--channel` takes it."""
    if channel is None or isinstance(channel, str):
        return channel
    return (
        ",".join(map(str, channel)) if isinstance(channel, Iterable) else str(channel)
    )


def refuse_channel(channel: Channel) -> None:
    if channel is not None:
        raise TypeError("channel= chooses among a file's channels; slice an array")


def each_recording(recordings: Any) -> list[Any]:
    """The items of a collection of clips. An array or a table has a clip a row."""
    if hasattr(recordings, "columns"):
        recordings = np.asarray(_plain_table(recordings))
        # A table keeps its values, where an array of integers is scaled as audio.
        if recordings.dtype.kind in "iu":
            recordings = recordings.astype(np.float32)
    if isinstance(recordings, (*PATHS, bytes, dict)) or not isinstance(
        recordings, Iterable
    ):
        raise TypeError(
            f"expected a list of paths or of arrays, not {type(recordings).__name__}"
        )
    items = list(recordings)
    if not items:
        raise ValueError("there are no recordings")
    if isinstance(items[0], numbers.Number):
        raise TypeError("expected several recordings: put one clip's samples in a list")
    if (
        isinstance(recordings, np.ndarray)
        and recordings.dtype.kind in "OU"
        and recordings.shape[1:] == (1,)
    ):
        return list(recordings[:, 0])
    return items
