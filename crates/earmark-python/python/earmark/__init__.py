"""Train, store and run classifiers and anomaly detectors for sound and vibration.

Start with `train` or `load`. The scikit-learn estimators are in `earmark.sklearn`.
"""

from ._answers import Answer, Table
from ._evaluation import Evaluation
from ._machines import diagnose, watch
from ._messages import EarmarkWarning
from ._model import Model, load
from ._native import VERSION as _VERSION
from ._signals import features, log_mel, read
from ._training import train

__version__: str = _VERSION

__all__ = [
    "Answer",
    "EarmarkWarning",
    "Evaluation",
    "Model",
    "Table",
    "diagnose",
    "features",
    "load",
    "log_mel",
    "read",
    "train",
    "watch",
]

# Pickles and tracebacks then name the public place, which does not move.
for _public in (Answer, EarmarkWarning, Evaluation, Model, Table):
    _public.__module__ = __name__
