"""Training a model."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from . import _data, _native
from ._clips import PATHS, Channel, Path, checked_count, checked_number, to_clip
from ._evaluation import Evaluation
from ._messages import Meter, Progress
from ._model import Column, Data, Model
from ._signals import Source

if TYPE_CHECKING:
    from distributed import Client


def train(
    data: Data,
    labels: Column = None,
    *,
    rate: float | None = None,
    groups: Column = None,
    folds: Column = None,
    anomaly: bool = False,
    false_alarm_rate: float | None = None,
    regress: bool = False,
    multi_label: bool = False,
    band: tuple[float, float] | None = None,
    precision: float | None = None,
    background: Path | Iterable[Path] | None = None,
    verdicts: Path | Iterable[Path] | None = None,
    online: bool = False,
    projection: str | None = None,
    window: float | None = None,
    source: Source | None = None,
    balance: bool = False,
    unknown_rate: float | None = None,
    seed: int | None = None,
    rpm: _data.Speeds = None,
    channel: Channel = None,
    root: Path | None = None,
    skip_bad: bool = False,
    client: "Client | None" = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Model:
    """Cross-validates a model, and fits it on all the recordings.

    `data` is a folder, a manifest, or a list of paths or of arrays at `rate` Hz. A list takes its
    `labels`, `groups` and `folds` from here. The settings are the flags of `earmark train`. With a
    Dask `client`, its workers read the files. The model's `evaluation` has the cross-validation.

    With `multi_label`, each of the `labels` is a list. `background` is a label if it is a text, and
    else a `pathlib.Path` or a list of paths. `verdicts` are files that a page of events has saved.
    """
    if false_alarm_rate is not None and not anomaly:
        raise ValueError("false_alarm_rate= goes with anomaly=True")
    if labels is None and not anomaly and not isinstance(data, PATHS):
        raise TypeError(
            "a list of recordings needs labels=, or anomaly=True if all are normal"
        )
    settings = _data.Settings(
        anomaly=bool(anomaly),
        regress=bool(regress),
        multi_label=bool(multi_label),
        band=None if band is None else (float(band[0]), float(band[1])),
        precision=checked_number("precision", precision),
        background=background if isinstance(background, str) else None,
        online=bool(online),
        balance=bool(balance),
        projection=projection,
        window=checked_number("window", window),
        source=source,
        false_alarm_rate=checked_number("false_alarm_rate", false_alarm_rate),
        unknown_rate=checked_number("unknown_rate", unknown_rate),
        seed=None if seed is None else checked_count("seed", seed, 0),
    )
    recordings = _data.gather(
        data,
        {"labels": labels, "groups": groups, "folds": folds},
        lambda samples: to_clip(samples, rate),
        rate=rate,
        channel=channel,
        root=root,
        skip_bad=skip_bad,
        rpm=rpm,
        are_several=bool(multi_label),
    )._replace(
        verdicts=_paths(verdicts),
        background=() if isinstance(background, str) else _paths(background),
    )
    with Meter(progress) as meter:
        helpers = _data.helpers(recordings, meter, client, threads)
        native, evaluation = _native.train(settings, recordings, helpers)
    return Model(native, Evaluation(evaluation, recordings, None))


def _paths(given: Path | Iterable[Path] | None) -> tuple[str, ...]:
    paths = [given] if isinstance(given, PATHS) else given or ()
    return tuple(os.fspath(path) for path in paths)
