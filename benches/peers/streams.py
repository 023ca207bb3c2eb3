"""Speed and memory of the command on long signals, on one thread."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from command import Run, earmark, median_run, read_manifest, write_manifest

RATE, HOUR = 44_100, 3600


def show(task: str, hours: int, run: Run) -> None:
    """Prints one row."""
    print(
        f"| {task} | {hours} h | {hours * HOUR / run.seconds:,.0f}x | {run.megabytes:.0f} MB |"
    )


def listen(folder: Path, model: str, hours: int, *options: str) -> None:
    """Pipes the raw hour in again and again."""
    with subprocess.Popen(
        ["cat", *["hour.raw"] * hours], cwd=folder, stdout=subprocess.PIPE
    ) as source:
        run = earmark(
            folder,
            "listen",
            model,
            "--rate",
            RATE,
            "--threads",
            1,
            *options,
            stdin=source.stdout,
        )
    show(f"`{' '.join(('listen', model, *options))}`", hours, run)


def write_long(path: Path, hours: int) -> None:
    """Noise at 8 kHz, or 100 Hz in a table. Lossy files are one minute, joined again and again."""
    minute = np.random.default_rng(0).integers(-3000, 3000, 60 * 8000, dtype=np.int16)
    if path.suffix == ".csv":
        rows = "".join(f"{value / 1000}\n" for value in minute[:6000])
        path.write_text(rows * (60 * hours))
    elif path.suffix == ".npy":
        np.save(path, np.tile(minute, 60 * hours))
    elif path.suffix in (".ogg", ".mp3"):
        soundfile.write(path, minute, 8000)
        path.write_bytes(path.read_bytes() * (60 * hours))
    else:
        with soundfile.SoundFile(path, "w", 8000, 1) as file:
            for _ in range(60 * hours):
                file.write(minute)


def readers() -> None:
    """`inspect` reads every sample of a file."""
    print("\n| `inspect` | 1 hour | 10 hours |\n| --- | --- | --- |")
    for extension in ("wav", "flac", "ogg", "mp3", "npy", "csv"):
        cells = []
        for hours in (1, 10):
            with tempfile.TemporaryDirectory() as name:
                path = Path(name) / f"long.{extension}"
                write_long(path, hours)
                rate = 100 if extension == "csv" else 8000
                run = median_run(
                    [
                        earmark(Path(name), "inspect", path, "--rate", rate)
                        for _ in range(3)
                    ]
                )
            assert abs(run.json()["seconds"] / (hours * HOUR) - 1) < 0.01
            cells.append(f"{run.seconds:.2f} s, {run.megabytes:.0f} MB")
        print(f"| {extension} | {' | '.join(cells)} |")


def models() -> None:
    """The signal is the recordings of ESC-10, one after another, at 44.1 kHz."""
    sounds = read_manifest("esc10.csv")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        manifest = write_manifest(folder / "data.csv", sounds, "path,label,fold")
        earmark(folder, "train", manifest, "--name", "classifier")
        earmark(folder, "train", manifest, "--name", "detector", "--anomaly")
        clips = [
            soundfile.read(row["path"], dtype="int16", always_2d=True)[0][:, 0]
            for row in sounds
        ]
        hour = np.resize(np.concatenate(clips), RATE * HOUR)
        soundfile.write(folder / "hour.wav", hour, RATE)
        hour.astype("<i2").tofile(folder / "hour.raw")

        print(
            "| command | signal | times real time | peak memory |\n| --- | --- | --- | --- |"
        )
        show(
            "`features`",
            1,
            earmark(folder, "features", "hour.wav", "-o", "hour.npy", "--threads", 1),
        )
        show(
            "`predict classifier`",
            1,
            earmark(folder, "predict", "classifier", "hour.wav", "--threads", 1),
        )
        listen(folder, "classifier", 1)
        listen(folder, "classifier", 24)
        listen(folder, "classifier", 1, "--window", "1")
        listen(folder, "detector", 1, "--window", "1")
        listen(folder, "classifier", 1, "--events")
        listen(folder, "classifier", 24, "--events")


if __name__ == "__main__":
    models()
    readers()
