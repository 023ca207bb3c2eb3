"""Accuracy under changes, unknown sounds and near copies.

The changes are made here, by other methods than those of the copies that training makes.
"""

import random
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import soundfile
import soxr
from command import (
    Rows,
    earmark,
    print_header,
    print_row,
    read_manifest,
    write_manifest,
)
from scipy import fft, signal

Samples = Any
RNG = np.random.default_rng(0)


def noise(length: int, slope: float) -> Samples:
    """Unit power, which falls as the frequency to the power of `slope`."""
    size = fft.next_fast_len(length, real=True)
    bins = fft.rfft(RNG.standard_normal(size, np.float32))
    samples = fft.irfft(
        bins * np.maximum(np.arange(bins.size), size / 1000) ** (-slope / 2), size
    )
    return samples[:length] / samples[:length].std()


def noisy(clip: Samples, snr: float) -> Samples:
    """White or pink noise."""
    return clip + noise(clip.size, RNG.choice([0, 1])) * clip.std() * 10 ** (-snr / 20)


def elsewhere(clip: Samples, rate: int) -> Samples:
    """Sparse echoes, a band-pass, some noise and another gain."""
    length = int(RNG.uniform(0.2, 0.6) * rate)
    room = RNG.standard_normal(length) * np.exp(-6.9 * np.arange(length) / length)
    room *= RNG.random(length) < 0.1
    room *= RNG.uniform(0.3, 1) / np.linalg.norm(room)
    room[0] = 1
    band = [RNG.uniform(80, 300), min(RNG.uniform(3500, 9000), 0.45 * rate)]
    microphone = signal.butter(2, band, "band", fs=rate, output="sos")
    heard = signal.sosfilt(microphone, signal.fftconvolve(clip, room)[: clip.size])
    return noisy(heard, RNG.uniform(15, 30)) * 10 ** RNG.uniform(-1, 0.3)


CHANGES: dict[str, Callable[[Samples, int], Samples]] = {
    "none": lambda clip, rate: clip,
    "20 dB quieter": lambda clip, rate: clip / 10,
    "a second of silence on each side": lambda clip, rate: np.pad(clip, rate),
    "noise at 10 dB SNR": lambda clip, rate: noisy(clip, 10),
    "another room, microphone and gain": elsewhere,
}


def rewritten(
    folder: Path, rows: Rows, change: Callable[[Samples, int], Samples], to: int = 0
) -> Rows:
    """Writes each recording after a change, and at the rate `to` if one is given."""
    folder.mkdir(exist_ok=True)
    paths = [folder / f"{number}.wav" for number in range(len(rows))]
    for row, path in zip(rows, paths, strict=True):
        clip, rate = soundfile.read(row["path"], dtype="float32")
        clip = change(clip, rate)
        soundfile.write(
            path, soxr.resample(clip, rate, to) if to else clip, to or rate, "FLOAT"
        )
    return [row | {"path": str(path)} for row, path in zip(rows, paths, strict=True)]


def train_folds(folder: Path, rows: Rows, column: str) -> list[str]:
    """Trains a model without each fold, named after it."""
    folds = sorted({row[column] for row in rows})
    for fold in folds:
        rest = [row for row in rows if row[column] != fold]
        manifest = write_manifest(folder / "data.csv", rest, f"path,label,{column}")
        earmark(folder, "train", manifest, "--name", f"m{fold}")
    return folds


def answers(folder: Path, fold: str, rows: Rows) -> list[Any]:
    """The answers of the model that left out `fold`."""
    return earmark(
        folder, "predict", f"m{fold}", *(row["path"] for row in rows)
    ).lines()


def robustness(folder: Path, name: str, column: str) -> None:
    """Each clip is changed, and heard by the model that has not learned its fold."""
    rows = read_manifest(name)
    folds = train_folds(folder, rows, column)
    print_header(name, "accuracy", "called unknown")
    for words, change in CHANGES.items():
        changed, right, unknown = rewritten(folder / "changed", rows, change), 0, 0
        for fold in folds:
            test = [row for row in changed if row[column] == fold]
            for row, answer in zip(test, answers(folder, fold, test), strict=True):
                right += answer["label"] == row["label"]
                unknown += answer["unknown"]
        print_row(words, right / len(rows), unknown / len(rows))


def blanks(folder: Path, rate: int) -> Rows:
    """Silence, hiss, hum and beeps, short and long."""
    rows = []
    for seconds in (0.5, 1, 5):
        time = np.arange(int(seconds * rate)) / rate
        hum = sum(np.sin(2 * np.pi * 50 * k * time) / k**2 for k in range(1, 8))
        sounds = [0 * time, 0.05 * hum, 0.1 * np.sin(2 * np.pi * 60 * time)]
        sounds += [0.001 * noise(time.size, slope) for slope in (0, 1)]
        sounds += [
            0.3 * np.sin(2 * np.pi * hertz * time) for hertz in (440, 1000, 2500)
        ]
        for kind, sound in enumerate(sounds):
            path = folder / f"blank-{seconds}-{kind}.wav"
            soundfile.write(path, sound, rate)
            rows.append({"path": str(path)})
    return rows


def unknown_sounds(folder: Path) -> None:
    """ESC-10 is brought to the rate of the foreign clips, so that bandwidth tells nothing."""
    sounds = rewritten(
        folder / "16k", read_manifest("esc10.csv"), CHANGES["none"], 16000
    )
    strangers = [read_manifest("foreign.csv"), blanks(folder, 16000)]
    print_header(
        "model", "known kept", "in the worst fold", "foreign refused", "blanks refused"
    )
    for name, rows, column in (
        ("ESC-10", sounds, "fold"),
        ("digits", read_manifest("fsdd.csv"), "group"),
    ):
        shares = []
        for fold in train_folds(folder, rows, column):
            tests = [[row for row in rows if row[column] == fold], *strangers]
            shares.append(
                [
                    statistics.fmean(a["unknown"] for a in answers(folder, fold, test))
                    for test in tests
                ]
            )
        known, foreign, blank = zip(*shares, strict=True)
        print_row(
            name,
            1 - statistics.mean(known),
            1 - max(known),
            statistics.mean(foreign),
            statistics.mean(blank),
        )


def near_copies(folder: Path) -> None:
    """Each clip gets a random label and one copy. An honest score is chance, which is 0.1."""

    def compressed(clip: Samples, rate: int) -> Samples:
        soundfile.write(folder / "coded.mp3", clip, rate)
        return soundfile.read(folder / "coded.mp3")[0]

    copies: dict[str, Callable[[Samples, int], Samples]] = {
        "quieter and shifted": lambda clip, rate: np.pad(
            clip / 3, (int(RNG.integers(rate // 50)), 0)
        ),
        "trimmed by a fifth": lambda clip, rate: clip[
            clip.size // 10 : -clip.size // 10
        ],
        "through 70% of the rate": lambda clip, rate: soxr.resample(
            soxr.resample(clip, 10, 7), 7, 10
        ),
        "through MP3": compressed,
    }
    print_header("clips", "copy", "copies found", "joined wrongly", "accuracy")
    for name, rows in (
        ("ESC-10", read_manifest("esc10.csv")[::3]),
        ("digits", read_manifest("fsdd.csv")[::5]),
    ):
        labels = random.Random(0).choices("0123456789", k=len(rows))
        rows = [row | {"label": label} for row, label in zip(rows, labels, strict=True)]
        for words, change in copies.items():
            copied = rewritten(folder / "copies", rows, change)
            manifest = write_manifest(folder / "data.csv", rows + copied, "path,label")
            outcome = earmark(folder, "train", manifest, "--name", "m").json()
            pairs = {
                (row["path"], copy["path"])
                for row, copy in zip(rows, copied, strict=True)
            }
            found = {
                tuple(paths) for paths in outcome["near_copies"] + outcome["duplicates"]
            }
            print_row(
                name,
                words,
                len(found & pairs) / len(pairs),
                len(found - pairs),
                outcome["cv"]["accuracy"],
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        robustness(Path(scratch), "esc10.csv", "fold")
        robustness(Path(scratch), "fsdd.csv", "group")
        unknown_sounds(Path(scratch))
        near_copies(Path(scratch))
