"""Synthetic recordings, and the installed command to compare with."""

import json
import subprocess
import sysconfig
import wave
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

RATE = 8000
PITCHES = {"high": 1500.0, "low": 300.0, "middle": 700.0}
COMMAND = Path(sysconfig.get_path("scripts")) / "earmark"


def chirp(label: str, seed: int, seconds: float = 0.5) -> NDArray[np.int16]:
    """A tone that swells and fades, in faint noise."""
    random = np.random.default_rng([seed, int(PITCHES[label])])
    time = np.arange(round(seconds * RATE)) / RATE
    pitch = (
        PITCHES[label]
        * random.uniform(0.9, 1.1)
        * (1 + random.uniform(-0.1, 0.1) * time)
    )
    tone = np.sin(2 * np.pi * pitch * time) * np.sin(np.pi * time / seconds) ** 4
    return np.array(12000 * tone + random.normal(0, 60, time.size), dtype=np.int16)


def song(labels: list[str]) -> NDArray[np.int16]:
    """A chirp every two seconds, the first at 1.5 s."""
    random = np.random.default_rng(0)
    rest = [
        random.normal(0, 60, 12000).astype(np.int16) for _ in range(len(labels) + 1)
    ]
    parts = [
        part
        for at, label in enumerate(labels)
        for part in (rest[at], chirp(label, 500 + at))
    ]
    return np.concatenate([*parts, rest[-1]])


def write_wav(path: Path, samples: NDArray[Any]) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    with wave.open(str(path), "wb") as file:
        file.setnchannels(samples.shape[1] if samples.ndim == 2 else 1)
        file.setsampwidth(samples.itemsize)
        file.setframerate(RATE)
        file.writeframes(samples.tobytes())
    return path


def labelled(
    count: int = 10, first: int = 0
) -> tuple[list[NDArray[np.int16]], list[str]]:
    pairs = [(label, first + at) for label in PITCHES for at in range(count)]
    return [chirp(*pair) for pair in pairs], [label for label, _ in pairs]


def write_folder(folder: Path, count: int = 10, first: int = 0) -> Path:
    for at, (clip, label) in enumerate(zip(*labelled(count, first))):
        write_wav(folder / label / f"{at:03}.wav", clip)
    return folder


def command(*words: object) -> list[Any]:
    """The lines that the command prints with `--json`."""
    done = subprocess.run(
        [COMMAND, *map(str, words), "--json"],
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]
