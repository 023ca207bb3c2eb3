"""Reading and resampling, beside soundfile, pandas and soxr."""

import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import soundfile
import soxr
from harness import TARGET, median_seconds, print_table, run_criterion

FOLDER = TARGET / "tmp" / "reading"
RATE = 44100
# The case, its description, the file extension, and the number and seconds of its files.
AUDIO = [
    ("wav", "16-bit WAV, 400 s", "wav", 1, 400.0),
    ("clips", "1,000 WAV clips of 0.1 s", "wav", 1000, 0.1),
    ("ogg", "20 Ogg Vorbis clips of 5 s", "ogg", 20, 5.0),
    ("flac", "FLAC, 60 s", "flac", 1, 60.0),
    ("mp3", "MP3, 60 s", "mp3", 1, 60.0),
]


def sound(seconds: float) -> np.ndarray:
    """A tone in noise."""
    count = round(seconds * RATE)
    noise = np.random.default_rng(0).normal(0, 0.05, count)
    return np.asarray(noise + 0.3 * np.sin(np.arange(count) * 0.06), np.float32)


def write_tables() -> list[tuple[str, str]]:
    """Writes the sensor tables, and gives each case with its description."""
    noise = np.random.default_rng(0).normal(0, 0.3, (100_000, 32))
    axes = pd.DataFrame(noise[:, :3], columns=["x", "y", "z"])
    dates = pd.date_range("2024-01-01", periods=len(axes), freq="1ms")
    signal = pd.DataFrame({"time": np.arange(10 * RATE) / RATE, "x": sound(10)})
    tables = [
        ("csv", "441,000 rows of time and value", signal, 1),
        ("csv_wide", "100,000 rows of 32 channels", pd.DataFrame(noise), 1),
        ("csv_dates", "100,000 rows of date and 3 axes", axes.assign(time=dates), 1),
        ("csv_small", "300 files of 200 rows of 3 axes", axes[:200], 300),
    ]
    for case, _, table, count in tables:
        (FOLDER / case).mkdir(parents=True, exist_ok=True)
        text = table.to_csv(index=False, float_format="%.6f")
        for index in range(count):
            (FOLDER / case / f"{index}.csv").write_text(text)
    return [(case, f"CSV, {task}") for case, task, *_ in tables]


def read_all(case: str, read: Callable[[Path], object]) -> None:
    """Reads every file of a case."""
    for path in (FOLDER / case).iterdir():
        read(path)


def main() -> None:
    """Writes the files, and prints the comparison."""
    for case, _, extension, count, seconds in AUDIO:
        (FOLDER / case).mkdir(parents=True, exist_ok=True)
        samples = sound(seconds)
        for index in range(count):
            soundfile.write(FOLDER / case / f"{index}.{extension}", samples, RATE)
    tables = write_tables()

    ours = run_criterion("reading")
    read_audio = partial(soundfile.read, dtype="float32")
    cases: list[tuple[str, str, str, Callable[[], object]]] = [
        (case, task, "soundfile", partial(read_all, case, read_audio))
        for case, task, *_ in AUDIO
    ]
    cases += [
        (case, task, "pandas", partial(read_all, case, pd.read_csv))
        for case, task in tables
    ]
    resample = partial(soxr.resample, sound(10), RATE, 16000)
    cases.append(("resample", "10 s from 44.1 to 16 kHz", "soxr, HQ", resample))
    print_table(
        [
            (task, ours[f"reading/{case}"], peer, median_seconds(work))
            for case, task, peer, work in cases
        ]
    )
    shutil.rmtree(FOLDER)


if __name__ == "__main__":
    main()
