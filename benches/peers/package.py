"""The Python package beside librosa, and what its binding adds. It needs a release wheel installed.

Times are CPU times of one thread. The cases take turns, so a loaded machine slows them alike.
"""

import statistics
import time
from collections.abc import Callable

import earmark
import librosa
import numpy as np
from earmark._clips import to_clip
from earmark._questions import Question
from harness import print_table, readable
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

RATE = 44_100


def clip(seed: int, seconds: float = 5.0) -> NDArray[np.float32]:
    """A tone that comes and goes in noise, higher for an odd seed."""
    index = np.arange(int(seconds * RATE))
    tone = np.sin((0.06 + 0.1 * (seed % 2)) * index) * np.sin(index / 9000) ** 4
    noise = np.random.default_rng(seed).uniform(-0.1, 0.1, index.size)
    return np.asarray(0.5 * tone + noise, dtype=np.float32)


def in_turns(*cases: Callable[[], object], rounds: int) -> list[float]:
    """The median CPU seconds of each case."""
    times: list[list[float]] = [[] for _ in cases]
    for _ in range(rounds + 1):
        for case, taken in zip(cases, times):
            start = time.thread_time()
            case()
            taken.append(time.thread_time() - start)
    return [statistics.median(taken[1:]) for taken in times]


def log_mel(seconds: float) -> list[tuple[str, float, str, float]]:
    """Against librosa's usual call, and against one whose filters are built beforehand."""
    samples = clip(0, seconds)
    filters = librosa.filters.mel(sr=RATE, n_fft=2048)

    def usual() -> object:
        power = librosa.feature.melspectrogram(y=samples, sr=RATE, center=False)
        return librosa.power_to_db(power, top_db=None)

    def prepared() -> object:
        power = np.abs(librosa.stft(samples, center=False)) ** 2
        return librosa.power_to_db(filters @ power, top_db=None)

    assert np.allclose(earmark.log_mel(samples, RATE), np.asarray(usual()).T, atol=0.01)
    ours, *theirs = in_turns(
        lambda: earmark.log_mel(samples, RATE), usual, prepared, rounds=21
    )
    peers = ("warm librosa", "warm librosa, filters kept")
    return [(f"`log_mel`, {seconds:g} s", ours, *peer) for peer in zip(peers, theirs)]


def binding() -> None:
    """Times the two halves of the binding alone, since they are lost in the noise of a whole call."""
    model = earmark.train([clip(seed) for seed in range(20)], [0, 1] * 10, rate=RATE)
    samples = clip(99)
    native, ready, question = model._native, to_clip(samples, RATE), Question()
    reply = native.answer_clip(ready, question, None)

    class Instant:
        """Stands for the native half, and answers at once."""

        def answer_clip(self, *_: object) -> object:
            return reply

    hollow = earmark.Model(native)
    vars(hollow)["_native"] = Instant()
    refused = ready._replace(frames=samples[:0])

    def crossing() -> None:
        try:
            native.answer_clip(refused, question, None)
        except ValueError:
            return
        raise AssertionError("an empty clip was answered")

    whole, python, across = in_turns(
        lambda: model.predict(samples, RATE),
        lambda: hollow.predict(samples, RATE),
        crossing,
        rounds=201,
    )
    print(
        f"\n`predict` on 5 s takes {readable(whole)}. The Python half takes {readable(python)}, and a native call "
        f"that does no work {readable(across)}: {(python + across) / (whole - python - across):.1%} added."
    )


if __name__ == "__main__":
    with threadpool_limits(1):
        print_table([*log_mel(5), *log_mel(60)])
        binding()
