"""Storing and running models."""

import hashlib
import json
import os
import pathlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _archive, _data, _native
from ._answers import Answer, Table, parse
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
from ._evaluation import Evaluation, Place
from ._messages import Meter, Progress, warn
from ._placement import workers_for
from ._questions import Question, Survey

if TYPE_CHECKING:
    from distributed import Client

Data = Path | Iterable[Recording]
Column = Iterable[object] | None


def load(name: str, *, store: Path | None = None) -> "Model":
    """A stored model: NAME for the latest version, NAME@3 or NAME@live.

    `store` is a folder or a postgres:// URL. The default is `EARMARK_STORE`, or else `.earmark`.
    """
    location = store_location(store)
    native, name, latest = _native.load(location, name)
    model = Model(native)
    model._place = Place(location, name, latest)
    return model


def store_location(store: Path | None) -> str:
    if store is None:
        store = os.environ.get("EARMARK_STORE", _native.DEFAULT_STORE)
    location = os.fspath(store)
    # A model remembers its store, and the working folder may change.
    is_folder = location and not any(mark in location for mark in ("://", "="))
    return os.path.abspath(location) if is_folder else location


class Model:
    """A model of any `kind`, from `train` or `load`. Threads can share it, and it pickles."""

    def __init__(
        self, native: _native.Model, evaluation: Evaluation | None = None
    ) -> None:
        if not isinstance(native, _native.Model):
            raise TypeError("a model comes from earmark.train or earmark.load")
        self._native, self._evaluation = native, evaluation
        self._facts: dict[str, Any] = json.loads(native.describe())
        self._place: Place | None = None
        self._parent: Place | None = None
        # What it has learned since its parent, in case another writer overtakes it.
        self._unsaved: list[_data.Recordings] = []
        channels = self._facts["channels"]
        # Only a table names its channels, and a table's integers are not scaled.
        self._takes_audio = all(channel.isdigit() for channel in channels)

    @property
    def name(self) -> str | None:
        """NAME@VERSION, if the model was loaded or has been saved."""
        return self._place.name if self._place else None

    @property
    def kind(self) -> str:
        """What the model does: `classifier`, `multi_label`, `detector` or `regressor`."""
        return str(self._facts["kind"])

    @property
    def classes(self) -> list[str]:
        """The classes, sorted. A detector and a regressor have none."""
        return list(self._facts["classes"])

    @property
    def channels(self) -> list[str]:
        """The channels that the model takes, in order. There are none for averaged audio."""
        return list(self._facts["channels"])

    @property
    def rate(self) -> float:
        """The rate in Hz that every recording is brought to."""
        return float(self._facts["rate"])

    @property
    def window(self) -> float:
        """The usual length of the training examples in seconds."""
        return float(self._facts["window"])

    @property
    def threshold(self) -> float | None:
        """The score above which a detector raises an alarm. A classifier has none."""
        threshold: float | None = self._facts["threshold"]
        return threshold

    @property
    def evaluation(self) -> Evaluation:
        """The cross-validation of `train`. After `update`, how the old model did on the new recordings."""
        if self._evaluation is None:
            raise AttributeError(
                "a loaded or unpickled model has no evaluation: call evaluate(data)"
            )
        return self._evaluation

    def save(
        self,
        name: str,
        *,
        store: Path | None = None,
        tags: Mapping[str, object] | None = None,
        live: bool = False,
    ) -> str:
        """Stores the model as a new version of `name`, and gives NAME@VERSION.

        `store` is as for `load`. With `live`, the version is also promoted to NAME@live.
        If this is an update and another was saved first, this one is made again on top of that.
        """
        location = store_location(store)
        texts = {key: str(value) for key, value in (tags or {}).items()}
        while True:
            is_here = self._parent and self._parent.store == location
            parent = self._parent[1:] if self._parent and is_here else None
            if parent and not self._unsaved:
                # Saved once already, it is a copy that hides nothing.
                parent = (parent[0], "")
            if saved := _native.save(
                self._native, location, name, texts, parent, bool(live)
            ):
                break
            self._learn_again(load(name, store=location))
        self._place = Place(location, saved, saved.rpartition("@")[2])
        self._unsaved = []
        if self._evaluation and not self._parent:
            self._evaluation._place = self._place
        return saved

    @overload
    def predict(  # type: ignore[overload-overlap]
        self,
        recording: Path | NDArray[Any] | Sequence[float],
        rate: float | None = None,
        *,
        rpm: float | None = None,
        channel: Channel = None,
        progress: Progress = None,
    ) -> Answer: ...
    @overload
    def predict(
        self,
        recording: Data,
        rate: float | None = None,
        *,
        window: float | None = None,
        hop: float | None = None,
        rpm: float | None = None,
        channel: Channel = None,
        output: Path | None = None,
        client: "Client | None" = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Table: ...
    def predict(
        self,
        recording: Any,
        rate: float | None = None,
        *,
        window: float | None = None,
        hop: float | None = None,
        rpm: float | None = None,
        channel: Channel = None,
        output: Path | None = None,
        client: "Client | None" = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Answer | Table:
        """The `Answer` for a file, or for samples at `rate` Hz.

        A folder or a list of paths gives a `Table` with a row a recording, and `window` one with a
        row for each window of so many seconds. `output` names a file that takes the results as they
        come, and from which the same call resumes. With a Dask `client`, its workers do the work.
        """
        if hop is not None and window is None:
            raise ValueError("hop= goes with window=")
        question = Question(
            window=checked_number("window", window),
            hop=checked_number("hop", hop),
            rpm=checked_number("rpm", rpm),
        )
        if (
            output is None
            and client is None
            and window is None
            and not _is_many(recording)
        ):
            return self._of_one(recording, rate, channel, question, progress)[0]
        return self._table(
            recording, rate, channel, question, output, client, threads, progress
        )

    def events(
        self,
        recording: Data | ArrayLike,
        rate: float | None = None,
        *,
        min_probability: float = 0.0,
        min_duration: float = 0.0,
        rpm: float | None = None,
        channel: Channel = None,
        output: Path | None = None,
        client: "Client | None" = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Table:
        """What happened when, a row an event. It takes the recordings that `predict` takes."""
        question = Question(
            True,
            None,
            None,
            float(min_probability),
            float(min_duration),
            rpm=checked_number("rpm", rpm),
        )
        return self._table(
            recording, rate, channel, question, output, client, threads, progress
        )

    def survey(
        self,
        recordings: Path | Iterable[Path],
        *,
        report: Path | None = None,
        clips: Path | None = None,
        count: str | None = None,
        min_probability: float = 0.0,
        min_duration: float = 0.0,
        rate: float | None = None,
        channel: Channel = None,
        progress: Progress = None,
    ) -> Table:
        """Finds the events in files and folders, and gives their counts if `count` is "hour" or "day".

        `report` names a page on which to review them, and `clips` a folder for a sound file of each.
        """
        paths = _archive.each_file(
            [recordings] if isinstance(recordings, PATHS) else recordings
        )
        asked = Survey(
            self.name or "unsaved model",
            list(paths),
            float(min_probability),
            float(min_duration),
            channel_text(channel),
            rate,
            report is not None,
            None if clips is None else os.fspath(clips),
            count,
        )
        with Meter(progress) as meter:
            page, rows = _native.survey(self._native, asked, meter.tick)
        if report is not None and page is not None:
            pathlib.Path(report).write_text(page, encoding="utf-8")
        return Table(
            parse(rows), None, ["folder", "time", "label", "count", "recorded_seconds"]
        )

    def listen(
        self,
        blocks: Iterable[ArrayLike],
        rate: float,
        *,
        window: float | None = None,
        hop: float | None = None,
        events: bool = False,
        min_probability: float = 0.0,
        min_duration: float = 0.0,
        rpm: float | None = None,
    ) -> Iterator[Answer]:
        """Takes blocks of samples of any size, and yields an answer as each window fills.

        The window is the model's own unless it is given. With `events`, it yields each event once
        that has ended. Memory does not grow, so the stream may be endless.
        """
        if events and (window, hop) != (None, None):
            raise ValueError("events=True takes no window or hop")
        if not events and (min_probability or min_duration):
            raise ValueError("min_probability= and min_duration= go with events=True")
        if isinstance(blocks, PATHS):
            raise TypeError(
                "listen takes blocks of samples; for a file, call predict with window="
            )
        window = self.window if window is None and not events else window
        question = Question(
            bool(events),
            checked_number("window", window),
            checked_number("hop", hop),
            float(min_probability),
            float(min_duration),
            rpm=checked_number("rpm", rpm),
        )
        self._check(question)
        is_one_block = isinstance(blocks, np.ndarray) or hasattr(blocks, "iloc")
        each: Iterable[Any] = [blocks] if is_one_block else blocks
        return self._listen(iter(each), checked_rate(rate), question)

    def evaluate(
        self,
        data: Data,
        labels: Column = None,
        *,
        rate: float | None = None,
        rpm: _data.Speeds = None,
        channel: Channel = None,
        root: Path | None = None,
        skip_bad: bool = False,
        record: bool = False,
        min_probability: float = 0.0,
        client: "Client | None" = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Evaluation:
        """Scores the model on labelled recordings, which are given as to `train`.

        With `record`, the metrics are added to the stored model's history, as the command does.
        """
        if record and not self._place:
            raise ValueError(
                "record=True needs a model that was loaded or has been saved"
            )
        recordings = self._gather(data, labels, rate, channel, root, skip_bad, rpm)
        with Meter(progress) as meter:
            helpers = _data.helpers(recordings, meter, client, threads)
            native = _native.evaluate(
                self._native, recordings, helpers, float(min_probability)
            )
        if record and self._place:
            native.record(self._place.name, self._place.store)
        return Evaluation(native, recordings, self._place)

    def update(
        self,
        data: Data,
        labels: Column = None,
        *,
        rate: float | None = None,
        rpm: _data.Speeds = None,
        channel: Channel = None,
        root: Path | None = None,
        skip_bad: bool = False,
        client: "Client | None" = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> "Model":
        """A new model that has learned these recordings too. This one stays as it is.

        An online classifier takes more examples, and a detector another normal run.
        """
        recordings = self._gather(data, labels, rate, channel, root, skip_bad, rpm)
        with Meter(progress) as meter:
            helpers = _data.helpers(recordings, meter, client, threads)
            native, before = _native.update(self._native, recordings, helpers)
        model = Model(native, Evaluation(before, recordings, self._place))
        model._parent = self._place or self._parent
        model._unsaved = [*self._unsaved, recordings] if model._parent else []
        return model

    def __getstate__(self) -> tuple[bytes, bytes]:
        # The store stays out, since its URL may hold a password.
        return self._native.encode()

    def __setstate__(self, state: tuple[bytes, bytes]) -> None:
        Model.__init__(self, _native.Model(*state))

    def __repr__(self) -> str:
        kind = {
            "classifier": f"{len(self.classes)} classes",
            "detector": "anomaly detector",
        }.get(self.kind, self.kind)
        return f"<Model {self.name or '(unsaved)'}: {kind}, {self.rate:g} Hz>"

    def _learn_again(self, latest: "Model") -> None:
        native = latest._native
        for recordings in self._unsaved:
            helpers = _data.helpers(recordings, Meter(False), None, None)
            native, _ = _native.update(native, recordings, helpers)
        self._native, self._parent = native, latest._place
        self._facts = json.loads(native.describe())

    def _digest(self) -> str:
        return hashlib.sha256(self._native.encode()[0]).hexdigest()

    def _clip(
        self, samples: Any, rate: float | None, may_be_empty: bool = False
    ) -> Clip:
        average = not self._facts["channels"]
        return to_clip(
            samples,
            rate,
            average=average,
            scale=self._takes_audio,
            may_be_empty=may_be_empty,
        )

    def _gather(
        self,
        data: Data,
        labels: Column,
        rate: float | None,
        channel: Channel,
        root: Path | None,
        skip_bad: bool,
        rpm: _data.Speeds,
    ) -> _data.Recordings:
        recordings = _data.gather(
            data,
            {"labels": labels, "groups": None, "folds": None},
            lambda samples: self._clip(samples, rate),
            rate=rate,
            channel=channel,
            root=root,
            skip_bad=skip_bad,
            rpm=rpm,
            are_several=self.kind == "multi_label",
        )
        if recordings.are_arrays and self.channels:
            # An array's columns stand for the model's channels, whatever the files called those.
            return recordings._replace(channel="all")
        return recordings

    def _check(self, question: Question) -> None:
        """Refuses what suits no recording, before any is read."""
        _native.Stream(
            self._native, self.rate, [None] * max(1, len(self.channels)), question
        )

    def _about_files(
        self, question: Question, rate: float | None, channel: Channel
    ) -> Question:
        text = channel_text(channel)
        # A model of the first recipe does not remember its channel.
        trained = (
            None
            if self._facts["source"]
            else self._facts["metadata"].get("earmark.channel")
        )
        if trained not in (None, text):
            warn(
                f"the model was trained with channel={trained!r}, which is not given now"
            )
        return question._replace(
            channel=text, rate=None if rate is None else checked_rate(rate)
        )

    def _of_one(
        self,
        recording: Any,
        rate: float | None,
        channel: Channel,
        question: Question,
        progress: Progress,
    ) -> list[Answer]:
        with Meter(progress) as meter:
            if not isinstance(recording, PATHS):
                refuse_channel(channel)
                return parse(
                    self._native.answer_clip(
                        self._clip(recording, rate), question, meter.tick
                    )
                )
            path, question = (
                os.fspath(recording),
                self._about_files(question, rate, channel),
            )
            rows, warnings = self._native.answer_file(path, question, meter.tick)
        for warning in warnings:
            warn(warning)
        return parse(rows, path)

    def _table(
        self,
        recording: Any,
        rate: float | None,
        channel: Channel,
        question: Question,
        output: Path | None,
        client: "Client | None",
        threads: int | None,
        progress: Progress,
    ) -> Table:
        is_path, to_disk = (
            isinstance(recording, PATHS),
            (output, client) != (None, None),
        )
        if not to_disk and not _is_many(recording):
            columns = (
                ["path"] * is_path + question.columns(self.kind) + ["time"] * is_path
            )
            return Table(
                self._of_one(recording, rate, channel, question, progress),
                None,
                columns,
            )
        if not is_path and not _is_many(recording):
            raise TypeError("output= and client= are for files, not for arrays")
        self._check(question)
        job = _archive.Job(
            self, self._about_files(question, rate, channel), os.getcwd()
        )
        paths = _archive.each_file([recording] if is_path else recording)
        with (
            closing(workers_for(job, client, threads)) as workers,
            Meter(progress) as meter,
        ):
            if not to_disk:
                return _archive.in_memory(job, paths, workers, meter)
            file = None if output is None else os.fspath(output)
            return _archive.on_disk(job, paths, workers, meter, file)

    def _listen(
        self, blocks: Iterator[Any], rate: float, question: Question
    ) -> Iterator[Answer]:
        stream, names = None, None
        for block in blocks:
            clip = self._clip(block, rate, may_be_empty=True)
            if not len(clip.frames):
                continue
            if stream is None:
                stream, names = (
                    _native.Stream(self._native, rate, clip.names, question),
                    clip.names,
                )
            if clip.names != names:
                raise ValueError("a block has other channels than the first had")
            yield from parse(stream.push(clip))
        if stream is not None:
            yield from parse(stream.finish())


def _is_many(recording: Any) -> bool:
    """Whether it is a folder or a collection of paths, and not one file or one clip's samples."""
    if isinstance(recording, PATHS):
        return os.path.isdir(recording)
    if hasattr(recording, "__array__"):
        array = np.asarray(recording)
        return (
            array.ndim == 1
            and array.dtype.kind in "OUT"
            and all(isinstance(item, PATHS) for item in array[:1])
        )
    if isinstance(recording, Sequence):
        return all(isinstance(item, (*PATHS, np.ndarray)) for item in recording[:1])
    return isinstance(recording, Iterable)
