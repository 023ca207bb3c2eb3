"""Warnings and progress."""

import sys
import time
import warnings
from collections.abc import Callable
from types import FrameType

Observer = Callable[[str, int, int | None], object]
"""Takes the stage, the items that are done, and their total if it is known."""

Progress = Observer | bool | None

Tick = Callable[[int, int | None], object]
"""Hears now and then how many frames of how many are done. It stops the work by raising."""

_SECONDS_BEFORE_SHOWING = 0.5
_SECONDS_BETWEEN_DRAWINGS = 0.1


class EarmarkWarning(UserWarning):
    """Something looks wrong in the recordings or the settings, and the work goes on."""


def warn(message: str) -> None:
    """Warns at the first line outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, EarmarkWarning, stacklevel=level)


class Meter:
    """Tells progress to the caller's function, or on one line of stderr that it clears."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._next_drawing = time.monotonic() + _SECONDS_BEFORE_SHOWING
        self._drawn = 0

    def __call__(self, stage: str, done: int, total: int | None) -> None:
        if callable(self._progress):
            self._progress(stage, done, total)
        elif time.monotonic() >= self._next_drawing and self._is_shown():
            self._next_drawing = time.monotonic() + _SECONDS_BETWEEN_DRAWINGS
            share = f"/{total:,} ({done / total:.0%})" if total else ""
            self._draw(f"{stage} {done:,}{share}")

    def tick(self, done: int, total: int | None) -> None:
        """Counts the frames of one recording."""
        self("reading", done, total)

    def __enter__(self) -> "Meter":  # noqa: PYI034 (Self is not in Python 3.10)
        return self

    def __exit__(self, *_: object) -> None:
        if self._drawn:
            self._draw("")

    def _is_shown(self) -> bool:
        if sys.stderr is None or self._progress is not None:
            return bool(sys.stderr and self._progress)
        return sys.stderr.isatty() or "ipykernel" in sys.modules

    def _draw(self, line: str) -> None:
        print(
            f"\r{line:{self._drawn}}",
            end="" if line else "\r",
            file=sys.stderr,
            flush=True,
        )
        self._drawn = len(line)
