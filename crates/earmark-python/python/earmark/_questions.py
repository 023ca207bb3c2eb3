"""What is asked of a recording."""

from typing import NamedTuple

_OF_CLASSIFIER = ["label", "probability", "probabilities", "unknown"]
_OF_DETECTOR = ["label", "score", "anomalous", "departures", "channel", "offset"]


class Question(NamedTuple):
    """Its events, an answer for each window, or else one answer for all of it."""

    events: bool = False
    window: float | None = None
    hop: float | None = None
    min_probability: float = 0.0
    min_duration: float = 0.0
    channel: str | None = None
    rate: float | None = None

    def columns(self, is_detector: bool) -> list[str]:
        """The keys of its answers, but for the path."""
        times = ["start", "end"] if self.events or self.window is not None else []
        return times + (_OF_DETECTOR if is_detector else _OF_CLASSIFIER)
