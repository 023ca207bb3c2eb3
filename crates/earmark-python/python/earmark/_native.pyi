from collections.abc import Sequence
from typing import Self, final

from ._clips import Clip, Floats
from ._data import Helpers, Recordings, Settings
from ._messages import Tick
from ._questions import Bearing, Question, Survey, WatchSettings

__all__ = [
    "DEFAULT_STORE",
    "VERSION",
    "Evaluation",
    "LogMel",
    "Model",
    "Stream",
    "Watch",
    "command",
    "diagnose",
    "evaluate",
    "feature_names",
    "features",
    "find_recordings",
    "load",
    "read",
    "run_reading_tasks",
    "save",
    "survey",
    "train",
    "update",
]

DEFAULT_STORE: str
VERSION: str

@final
class Model:
    def __new__(cls, model: bytes, provenance: bytes) -> Self: ...
    def encode(self) -> tuple[bytes, bytes]: ...
    def describe(self) -> str: ...
    def answer_clip(
        self, clip: Clip, question: Question, observer: Tick | None
    ) -> str: ...
    def answer_file(
        self, path: str, question: Question, observer: Tick | None
    ) -> tuple[str, list[str]]: ...

@final
class Stream:
    def __new__(
        cls, model: Model, rate: float, names: Sequence[str | None], question: Question
    ) -> Self: ...
    def push(self, clip: Clip) -> str: ...
    def finish(self) -> str: ...

@final
class Evaluation:
    def metrics(self) -> list[tuple[str, float]]: ...
    def summary(self) -> str: ...
    def answers(self) -> tuple[list[str], str]: ...
    def html(self, name: str, store: str | None) -> str: ...
    def record(self, name: str, store: str) -> None: ...

@final
class LogMel:
    def __new__(cls, rate: float, frame: int, hop: int, bands: int) -> Self: ...
    def apply(self, clip: Clip) -> Floats: ...

@final
class Watch:
    def __new__(
        cls,
        store: str,
        name: str,
        given: WatchSettings,
        folder: str | None,
        state: str | None,
    ) -> Self: ...
    def channels(self) -> list[str]: ...
    def page(self) -> str: ...
    def push(self, clip: Clip) -> str: ...
    def finish(self) -> str: ...
    def scan(self) -> bool: ...
    def answer_next(self) -> str | None: ...
    def save(self) -> None: ...
    def close(self) -> None: ...

def diagnose(
    name: str, clip: Clip, rpm: float, bearing: Bearing
) -> tuple[str, str]: ...
def survey(
    model: Model, asked: Survey, observer: Tick | None
) -> tuple[str | None, str]: ...
def command(words: Sequence[str]) -> int: ...
def find_recordings(folder: str) -> list[str]: ...
def read(
    path: str, channel: str | None, rate: float | None, observer: Tick | None
) -> tuple[Floats, float, int]: ...
def features(
    recipe: tuple[str, float, int, float], clips: Sequence[Clip], observer: Tick | None
) -> list[Floats]: ...
def feature_names(
    recipe: tuple[str, float, int, float], names: Sequence[str]
) -> list[str]: ...
def load(store: str, reference: str) -> tuple[Model, str, str]: ...
def save(
    model: Model,
    store: str,
    name: str,
    tags: dict[str, str],
    parent: tuple[str, str] | None,
    live: bool,
) -> str | None: ...
def train(
    settings: Settings, recordings: Recordings, helpers: Helpers
) -> tuple[Model, Evaluation]: ...
def evaluate(
    model: Model, recordings: Recordings, helpers: Helpers, min_probability: float
) -> Evaluation: ...
def update(
    model: Model, recordings: Recordings, helpers: Helpers
) -> tuple[Model, Evaluation]: ...
def run_reading_tasks(
    tasks: list[tuple[str, bytes]], channel: str | None, rate: float | None
) -> list[bytes]: ...
