"""Answers, and tables of them."""

import itertools
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, overload

from ._clips import Path
from ._results import Outcome, Results

if TYPE_CHECKING:
    import pandas

_ROWS_SHOWN = 10


class Answer(dict[str, Any]):
    """What a model says about a clip, a window or an event.

    It has the keys of the command's JSON, which can also be read as attributes.
    """

    label: str
    """The class, or a detector's verdict: `anomalous` or `normal`."""
    path: str
    """The recording, if it was a file."""
    start: float
    """Where a window or an event starts, in seconds."""
    end: float
    """Where it ends."""
    probability: float
    """A classifier's chance of being right."""
    probabilities: dict[str, float]
    """The chance of each class."""
    unknown: bool
    """Whether the clip is unlike every class."""
    score: float
    """A detector's distance from the normal clips, which score about 1."""
    anomalous: bool
    """Whether the score is above the model's threshold."""
    departures: list[dict[str, float]]
    """The ranges that departed most, each with `low_hz`, `high_hz` and `decibels`."""
    channel: str | None
    """The channel that departed most, if there are several."""
    offset: float | None
    """How far the offset moved, if that is what departed most."""
    rise: float | None
    """How many decibels the level is above its learned limit."""
    condition: str | None
    """`stopped`, `dead_sensor` or `clipped_sensor`, if one holds."""
    time: str
    """When a file's clip, window or event starts by its recorder's clock, in ISO 8601."""
    labels: list[str]
    """Every label that a multi-label classifier hears."""
    value: float
    """A regressor's estimate."""
    low: float
    """The lower end of its 90% interval."""
    high: float
    """The upper end."""

    __slots__ = ()

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(
                f"this answer has no {name!r}, only {', '.join(self)}"
            ) from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


def parse(rows: str, path: str | None = None) -> list[Answer]:
    place = {} if path is None else {"path": path}
    return [Answer(place, **row) for row in json.loads(rows)]


class Table(Sequence[Answer]):
    """Answers in the order of their recordings. `pandas.DataFrame(table)` takes it."""

    def __init__(
        self,
        rows: Iterable[Answer] = (),
        failures: dict[str, str] | None = None,
        columns: Iterable[str] = (),
    ) -> None:
        self._rows = list(rows)
        self._failures = failures or {}
        self._columns = list(columns)

    @staticmethod
    def open(output: Path) -> "Table":
        """The results that `predict` or `events` has written to `output` so far."""
        return StoredTable(Results(os.fspath(output)))

    @property
    def failures(self) -> dict[str, str]:
        """Why each recording that has no rows could not be read, by its path."""
        return self._failures

    def to_pandas(self) -> "pandas.DataFrame":
        """The rows as a data frame, which has its columns even if it is empty."""
        import pandas

        rows = list(self)
        return pandas.DataFrame(rows, columns=None if rows else self._columns)

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Answer]:
        return iter(self._rows)

    @overload
    def __getitem__(self, index: int) -> Answer: ...
    @overload
    def __getitem__(self, index: slice) -> list[Answer]: ...
    def __getitem__(self, index: int | slice) -> Answer | list[Answer]:
        if isinstance(index, str):
            raise TypeError("a table is a sequence of rows; to_pandas() gives columns")
        return self._at(index)

    def _at(self, index: int | slice) -> Answer | list[Answer]:
        return self._rows[index]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (Table, list)):
            return NotImplemented
        return all(a == b for a, b in itertools.zip_longest(self, other))

    def __reduce__(self) -> tuple[Any, ...]:
        return Table, (list(self), self.failures, self._columns)

    def __repr__(self) -> str:
        lines = [f"<Table of {len(self)} rows, {len(self.failures)} failures>"]
        for row in itertools.islice(self, _ROWS_SHOWN):
            cells = (value for value in row.values() if isinstance(value, (str, float)))
            lines.append(
                "  ".join(repr(c) if isinstance(c, str) else f"{c:.3f}" for c in cells)
            )
        return "\n".join(lines + ["..."] * (len(self) > _ROWS_SHOWN))


def table_of(outcomes: list[Outcome], columns: list[str]) -> Table:
    rows = (row for one in outcomes for row in parse(one.rows, one.path))
    failures = {one.path: one.failure for one in outcomes if one.failure}
    return Table(rows, failures, columns)


class StoredTable(Table):
    """Its rows stay on disk, and are read as they are asked for."""

    def __init__(self, results: Results) -> None:
        super().__init__(columns=results.columns())
        self._results = results

    @property
    def failures(self) -> dict[str, str]:
        return self._results.failures()

    def __len__(self) -> int:
        return self._results.count()

    def __iter__(self) -> Iterator[Answer]:
        for path, rows in self._results.rows():
            yield from parse(rows, path)

    def __reversed__(self) -> Iterator[Answer]:
        return reversed(list(self))

    def _at(self, index: int | slice) -> Answer | list[Answer]:
        wanted = range(len(self))[index]
        if isinstance(wanted, int):
            return next(itertools.islice(self, wanted, None))
        if wanted.step < 0:
            return list(self)[index]
        return list(itertools.islice(self, wanted.start, wanted.stop, wanted.step))
