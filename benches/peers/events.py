"""Finding events in bird song, in streams of spoken digits, in motion and in a machine's run."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import soundfile
from command import (
    DATA,
    Rows,
    earmark,
    print_header,
    print_row,
    read_manifest,
    write_manifest,
)
from field import RNG, noise, train_folds

Spans = list[tuple[float, float, str]]
RATE = 8000


def events(folder: Path, model: str, path: Path) -> Spans:
    """The events of a WAV file, heard as a stream."""
    with path.open("rb") as stream:
        found = earmark(folder, "listen", model, "--events", stdin=stream).lines()
    return [(event["start"], event["end"], event["label"]) for event in found]


def hits(found: Spans, actual: Spans) -> int:
    """The annotated events that some found one overlaps by 0.3 of their union, with the right label."""
    return sum(
        any(
            label == other
            and min(end, until) - max(start, since)
            >= 0.3 * (max(end, until) - min(start, since))
            for since, until, other in found
        )
        for start, end, label in actual
    )


def digit_stream(words: Rows, snr: float, swing: float) -> tuple[Any, Spans]:
    """Words 0.5 to 2.5 s apart and within 6 dB, in pink noise that rises and falls by `swing` dB."""
    parts, spans, start = [], [], 0
    for word in words:
        clip = soundfile.read(word["path"])[0]
        start += (gap := int(RNG.uniform(0.5, 2.5) * RATE))
        parts += [
            np.zeros(gap),
            (clip - clip.mean()) / clip.std() * 10 ** (RNG.uniform(-6, 6) / 20),
        ]
        spans.append((start / RATE, (start + clip.size) / RATE, word["label"]))
        start += clip.size
    stream = np.concatenate([*parts, np.zeros(RATE)])
    level = swing * np.sin(2 * np.pi * np.arange(stream.size) / (20 * RATE)) - snr
    return 0.03 * (stream + noise(stream.size, 1) * 10 ** (level / 20)), spans


def digits(folder: Path) -> None:
    """Each model has learned ready-cut clips of the other three speakers."""
    rows, path = read_manifest("fsdd.csv"), folder / "stream.wav"
    speakers = train_folds(folder, rows, "group")
    for snr, swing in ((25, 0), (25, 8), (10, 0)):
        right = found_count = actual_count = 0
        for speaker in speakers:
            stream, actual = digit_stream(
                [row for row in rows if row["group"] == speaker][::2], snr, swing
            )
            soundfile.write(path, stream, RATE)
            found = events(folder, f"m{speaker}", path)
            right, found_count, actual_count = (
                right + hits(found, actual),
                found_count + len(found),
                actual_count + len(actual),
            )
        case = f"digits at {snr} dB SNR" + (
            f", the noise swinging by {swing} dB" if swing else ""
        )
        print_row(
            case,
            2 * right / (found_count + actual_count),
            right / found_count,
            right / actual_count,
        )
    soundfile.write(
        path,
        0.002 * np.concatenate([noise(1800 * RATE, slope) for slope in (1, 0)]),
        RATE,
    )
    print(
        f"\nEvents in an hour of noise alone: {len(events(folder, f'm{speakers[0]}', path))}"
    )


def activities(folder: Path) -> None:
    """The model has learned the clips of the other people."""
    people = {path.stem.split("_")[1] for path in (DATA / "hapt_long").glob("*.wav")}
    rows = [row for row in read_manifest("hapt.csv") if row["group"] not in people]
    manifest = write_manifest(folder / "data.csv", rows, "path,label,group")
    earmark(folder, "train", manifest, "--name", "motion", "--channel", "all")
    right = total = 0.0
    for path in sorted((DATA / "hapt_long").glob("*.wav")):
        found = events(folder, "motion", path)
        for line in path.with_suffix(".txt").read_text().splitlines():
            start, end, label = line.split("\t")
            if any(row["label"] == label for row in rows):
                total += float(end) - float(start)
                shared = (
                    min(float(end), e[1]) - max(float(start), e[0])
                    for e in found
                    if e[2] == label
                )
                right += sum(max(0.0, seconds) for seconds in shared)
    print(
        f"\n`hapt_long`, the share of the six activities' time labelled right: {right / total:.3f}"
    )


def alarms(folder: Path) -> None:
    """A detector has learned the first half of each normal fan run, and hears the rest in turn."""
    runs: dict[tuple[str, str], Rows] = {}
    for row in read_manifest("fan.csv"):
        runs.setdefault((row["label"], row["group"]), []).append(row)
    learned = [
        row
        for (label, _), run in runs.items()
        if label == "normal"
        for row in run[: len(run) // 2]
    ]
    manifest = write_manifest(folder / "data.csv", learned, "path,label")
    earmark(folder, "train", manifest, "--name", "fan", "--anomaly", "--rate", 200)
    print_header("fan run", "seconds", "events")
    for (label, speed), run in runs.items():
        heard = [
            np.loadtxt(row["path"], delimiter=",") for row in run if row not in learned
        ]
        soundfile.write(folder / "run.wav", np.concatenate(heard), 200, "FLOAT")
        print_row(
            f"{label}, {speed}",
            len(heard),
            len(events(folder, "fan", folder / "run.wav")),
        )


if __name__ == "__main__":
    read_manifest("hapt.csv")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        print_header("events", "F1", "precision", "recall")
        song = earmark(scratch, "train", DATA / "finch", "--name", "song").json()["cv"][
            "events"
        ]
        print_row(
            "`finch`, held out by recording",
            song["f1"],
            song["precision"],
            song["recall"],
        )
        digits(scratch)
        activities(scratch)
        alarms(scratch)
