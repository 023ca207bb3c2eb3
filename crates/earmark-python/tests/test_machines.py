"""Watching, diagnosing, and updates that meet."""

import pathlib
from typing import Any

import earmark
import numpy as np
from sounds import RATE, chirp, write_wav


def hum(seed: int, gain: float = 1.0) -> Any:
    noise = np.random.default_rng(seed).normal(0, 0.02, RATE // 4)
    return gain * (noise + 0.05 * np.sin(0.3 * np.arange(RATE // 4)))


def test_a_stream_and_a_folder_raise_the_same_alarms() -> None:
    earmark.train([hum(n) for n in range(30)], rate=RATE, anomaly=True).save("fan")
    clips = [hum(50 + n, gain) for n, gain in enumerate([1, 3, 3, 3, 0.01])]
    for n, clip in enumerate(clips):
        path = pathlib.Path(f"in/20240501_00000{n}.wav")
        write_wav(path, (clip * 32768).astype(np.int16))

    streamed = list(earmark.watch("fan", clips, RATE, report="fan.html"))
    told = [("start", "danger"), ("level", "stopped"), ("end", "stopped")]
    assert [(row.change, row.level) for row in streamed] == told
    assert "dB over the limit" in pathlib.Path("fan.html").read_text()
    filed = list(earmark.watch("fan", "in", once=True))
    assert [(row.change, row.level) for row in filed] == told[:2]
    assert filed[0].time == "2024-05-01T00:00:03"
    assert list(earmark.watch("fan", "in", once=True)) == []


def test_impacts_at_an_order_are_named() -> None:
    time = np.arange(24000) / 12000
    since, noise = (
        time % (1 / (3.245 * 25)),
        np.random.default_rng(0).normal(size=24000),
    )
    impacts = np.exp(-800 * since) * np.sin(20000 * since)
    orders = {"inner": 4.755, "outer": 3.245}
    assert (
        earmark.diagnose(
            impacts + 0.1 * noise, 12000, rpm=1500, orders=orders
        ).likeliest
        == "outer"
    )
    assert earmark.diagnose(noise, 12000, rpm=1500, orders=orders).likeliest is None


def test_an_update_that_was_overtaken_is_made_again() -> None:
    def clips(*labels: str) -> Any:
        return [chirp(label, n) for label in labels for n in range(5)]

    earmark.train(
        clips("low", "high"), ["low"] * 5 + ["high"] * 5, rate=RATE, online=True
    ).save("m")
    first = earmark.load("m").update(clips("middle"), ["middle"] * 5, rate=RATE)
    second = earmark.load("m").update(
        [hum(n) for n in range(5)], ["hum"] * 5, rate=RATE
    )
    assert (first.save("m"), second.save("m")) == ("m@2", "m@3")
    assert earmark.load("m").classes == ["high", "hum", "low", "middle"]
