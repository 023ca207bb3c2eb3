"""Estimators for scikit-learn.

`X` is a list of paths or of clips, or an array with a clip a row: (clips, frames) or
(clips, frames, channels). Arrays need `rate`.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import (
    BaseEstimator,
    ClassifierMixin,
    TransformerMixin,
)
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, column_or_1d

from . import _native
from ._answers import Answer
from ._clips import PATHS, Channel, Floats, each_recording
from ._signals import Extraction, Source
from ._training import train

__all__ = ["Classifier", "ClipFeatures"]


class ClipFeatures(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Turns each clip into the row that `earmark.features` gives.

    `fit` fixes the columns. They are in different units, so most estimators want a scaler next.
    """

    def __init__(
        self,
        rate: float | None = None,
        *,
        source: Source = "sound",
        channel: Channel = None,
        threads: int | None = None,
    ) -> None:
        self.rate = rate
        self.source = source
        self.channel = channel
        self.threads = threads

    def fit(self, X: Any, y: object = None) -> "ClipFeatures":
        """Takes the rate, the channels and the usual length from a few of the clips."""
        items = each_recording(X)
        self.recipe_ = Extraction.suiting(
            items, self.rate, self.source, self.channel
        ).recipe
        self.channels_ = [str(name) for name in getattr(items[0], "columns", ())]
        return self

    def transform(self, X: Any) -> Floats:
        """A row of features for each clip."""
        check_is_fitted(self)
        return self._rows(each_recording(X))

    def get_feature_names_out(self, input_features: object = None) -> NDArray[Any]:
        """What each column describes, such as `timbre.band_peak.3` or `x.loudness`."""
        check_is_fitted(self)
        names = _native.feature_names(self.recipe_, getattr(self, "channels_", []))
        return np.asarray(names, dtype=object)

    def _rows(self, items: list[Any]) -> Floats:
        extraction = Extraction(self.rate, self.channel, self.recipe_)
        return extraction.rows(items, self.threads, False)


class Classifier(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """`earmark.train` as an estimator, with its settings. The fitted model is `model_`."""

    def __init__(
        self,
        rate: float | None = None,
        *,
        source: Source | None = None,
        online: bool = False,
        projection: str | None = None,
        window: float | None = None,
        balance: bool = False,
        seed: int | None = None,
        channel: Channel = None,
        threads: int | None = None,
    ) -> None:
        self.rate = rate
        self.source = source
        self.online = online
        self.projection = projection
        self.window = window
        self.balance = balance
        self.seed = seed
        self.channel = channel
        self.threads = threads

    def fit(
        self, X: Any, y: ArrayLike, groups: ArrayLike | None = None
    ) -> "Classifier":
        """Trains. `groups` keeps the folds inside training honest, which set the probabilities."""
        y = column_or_1d(y, warn=True)
        check_classification_targets(y)
        classes, places = np.unique(y, return_inverse=True)
        self.model_ = train(
            each_recording(X),
            [str(classes[place]) for place in places],
            groups=None if groups is None else np.asarray(groups),
            progress=False,
            **self.get_params(),
        )
        self.classes_ = classes
        return self

    def predict_proba(self, X: Any) -> NDArray[np.float64]:
        """The chance of each of `classes_`, a row a clip."""
        check_is_fitted(self)
        labels = [str(label) for label in self.classes_]
        answers = self._answers(each_recording(X))
        return np.array(
            [[one.probabilities[label] for label in labels] for one in answers]
        )

    def predict(self, X: Any) -> NDArray[Any]:
        """The most probable class of each clip."""
        places = self.predict_proba(X).argmax(axis=1)
        return np.asarray(self.classes_[places])

    def _answers(self, items: list[Any]) -> list[Answer]:
        if not all(isinstance(item, PATHS) for item in items):
            return [
                self.model_.predict(
                    item, self.rate, channel=self.channel, progress=False
                )
                for item in items
            ]
        table = self.model_.predict(
            items, self.rate, channel=self.channel, threads=self.threads, progress=False
        )
        for path, cause in table.failures.items():
            raise ValueError(f"{path}: {cause}")
        if len(table) != len(items):
            raise ValueError("each path must be a recording, not a folder")
        return list(table)
