"""What is asked of a recording."""

from typing import NamedTuple

_KEYS = {
    "classifier": ["label", "probability", "probabilities", "unknown"],
    "detector": [
        "label",
        "score",
        "anomalous",
        "departures",
        "channel",
        "offset",
        "rise",
        "condition",
    ],
    "multi_label": ["labels", "probabilities"],
    "regressor": ["value", "low", "high"],
}


class Question(NamedTuple):
    """Its events, an answer for each window, or else one answer for all of it."""

    events: bool = False
    window: float | None = None
    hop: float | None = None
    min_probability: float = 0.0
    min_duration: float = 0.0
    channel: str | None = None
    rate: float | None = None
    rpm: float | None = None

    def described(self) -> dict[str, object]:
        """As a file of results keeps it. One from before there was a speed must still match."""
        fields = self._asdict().items()
        return {key: value for key, value in fields if (key, value) != ("rpm", None)}

    def columns(self, kind: str) -> list[str]:
        """The keys of its answers from this `kind` of model, but for the path."""
        times = ["start", "end"] if self.events or self.window is not None else []
        return (
            times
            + _KEYS["classifier" if self.events and kind == "multi_label" else kind]
        )


Bearing = tuple[str | None, str | None]
"""The orders or the geometry, as the command takes them."""


class WatchSettings(NamedTuple):
    notice: float | None
    danger: float
    in_a_row: int | None
    interval: float
    rpm: float | None
    bearing: Bearing
    channel: str | None
    rate: float | None


class Survey(NamedTuple):
    name: str
    paths: list[str]
    min_probability: float
    min_duration: float
    channel: str | None
    rate: float | None
    has_page: bool
    clips: str | None
    period: str | None
