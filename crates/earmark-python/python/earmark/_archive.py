"""A model on many files."""

import os
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, Protocol

from . import _native
from ._answers import StoredTable, Table, table_of
from ._clips import PATHS
from ._messages import Meter, Tick, warn
from ._questions import Question
from ._results import Outcome, Results
from ._workers import Workers, in_order, spread

_MOST_WARNINGS = 20


class Answering(Protocol):
    """What a run over many files needs of a model."""

    _native: _native.Model

    @property
    def kind(self) -> str: ...

    def _digest(self) -> str: ...


class Job(NamedTuple):
    """What the workers share. They may run in another folder than the caller's."""

    model: Answering
    question: Question
    folder: str

    @property
    def columns(self) -> list[str]:
        return ["path", *self.question.columns(self.model.kind), "time"]


def each_file(paths: Iterable[Any]) -> Iterator[str]:
    """The files, and the recordings in the folders."""
    for path in paths:
        if not isinstance(path, PATHS):
            raise TypeError(
                f"expected paths of recordings, not {type(path).__name__}: answer for arrays one at a time"
            )
        if os.path.isdir(path):
            yield from _native.find_recordings(os.fspath(path))
        else:
            yield os.fspath(path)


def in_memory(job: Job, paths: Iterable[str], workers: Workers, meter: Meter) -> Table:
    outcomes = in_order(
        workers,
        _answer_placed,
        list(paths),
        lambda done, total: meter("reading", done, total),
        lambda placed: _fatal(placed[1]),
    )
    notes = _Notes()
    notes.add(outcomes)
    notes.warn()
    return table_of(outcomes, job.columns)


def on_disk(
    job: Job, paths: Iterable[str], workers: Workers, meter: Meter, output: str | None
) -> Table:
    results, notes, done = Results(output), _Notes(), 0
    with results.resumed(
        job.model._digest(), job.question.described(), job.columns
    ) as run:
        total = run.plan(paths)
        meter("reading", 0, total)
        for finished in spread(workers, _answer, run.unfinished(), total, _fatal):
            outcomes = [outcome for _, outcome in finished]
            run.add(outcomes)
            notes.add(outcomes)
            done += len(outcomes)
            meter("reading", done, total)
    notes.warn()
    return StoredTable(results)


def _answer(job: Job, paths: list[str], tick: Tick | None) -> list[Outcome]:
    outcomes = []
    for path in paths:
        if tick:
            tick(0, None)
        whole = os.path.join(job.folder, path)
        try:
            rows, warnings = job.model._native.answer_file(whole, job.question, tick)
            outcomes.append(Outcome(path, rows, None, tuple(warnings)))
        except (OSError, ValueError, RuntimeError, MemoryError) as error:
            outcomes.append(
                Outcome(path, failure=str(error).removeprefix(f"{whole}: "))
            )
    return outcomes


def _answer_placed(
    job: Job, placed: list[tuple[int, str]], tick: Tick | None
) -> list[Outcome]:
    return _answer(job, [path for _, path in placed], tick)


def _fatal(path: str) -> Outcome:
    return Outcome(path, failure="each worker that tried it died")


class _Notes:
    """What to warn of at the end, in memory that does not grow with the archive."""

    def __init__(self) -> None:
        self._warnings: dict[str, None] = {}
        self._unshown = self._failures = 0
        self._first_failure = ""

    def add(self, outcomes: list[Outcome]) -> None:
        for one in outcomes:
            for warning in one.warnings:
                if warning in self._warnings or len(self._warnings) < _MOST_WARNINGS:
                    self._warnings[warning] = None
                else:
                    self._unshown += 1
            if one.failure:
                self._failures += 1
                self._first_failure = (
                    self._first_failure or f"{one.path!r}: {one.failure}"
                )

    def warn(self) -> None:
        for warning in self._warnings:
            warn(warning)
        if self._unshown:
            warn(f"{self._unshown} more warnings about recordings are not shown")
        if self._failures:
            warn(
                f"{self._failures} of the recordings could not be read, such as {self._first_failure}; the table's failures lists them"
            )
