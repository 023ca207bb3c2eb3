"""Speed and memory of the command on long signals at 44.1 kHz, on one thread."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from command import Run, earmark, read_manifest, write_manifest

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


def main() -> None:
    """The signal is the recordings of ESC-10, one after another."""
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


if __name__ == "__main__":
    main()
