"""The whole of `earmark train` beside the usual Python script, and how its time grows."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from command import earmark, measure, median_run, read_manifest, write_manifest


def beside_python(folder: Path) -> None:
    """Both start cold as processes, after one run that fills the file and JIT caches."""
    manifest = write_manifest(
        folder / "esc10.csv", read_manifest("esc10.csv"), "path,label,fold"
    )
    script = [sys.executable, Path(__file__).with_name("usual_script.py"), manifest]
    pairs = [
        (earmark(folder, "train", manifest, "--name", "m"), measure(script, folder))
        for _ in range(4)
    ]
    ours, theirs = (median_run(runs[1:]) for runs in zip(*pairs, strict=True))
    print("| ESC-10 | time | peak memory | accuracy |\n| --- | --- | --- | --- |")
    for name, run, accuracy in (
        ("earmark", ours, ours.json()["cv"]["accuracy"]),
        ("the usual script", theirs, theirs.json()),
    ):
        print(
            f"| {name} | {run.seconds:.2f} s | {run.megabytes:.0f} MB | {accuracy:.3f} |"
        )
    print(
        f"| ratio | {theirs.seconds / ours.seconds:.1f}x | {theirs.megabytes / ours.megabytes:.1f}x | |"
    )
    print(f"\nDecoding takes {ours.json()['decoding_share']:.0%} of earmark's time.\n")


def growth(folder: Path) -> None:
    """Ten times the digits are made by adding faint noise, so that no two are identical."""
    digits, rng = read_manifest("fsdd.csv"), np.random.default_rng(0)
    copies = []
    for number, row in enumerate(digits * 10):
        signal, rate = soundfile.read(row["path"])
        path = folder / f"{number}.wav"
        soundfile.write(path, signal + rng.normal(0, 1e-3, signal.size), rate)
        copies.append(row | {"path": str(path)})
    print("| FSDD recordings | time | peak memory |\n| --- | --- | --- |")
    for rows in (copies[:2000:10], copies[:2000], copies):
        manifest = write_manifest(folder / "digits.csv", rows, "path,label,group")
        run = median_run(
            [earmark(folder, "train", manifest, "--name", "m") for _ in range(3)]
        )
        print(f"| {len(rows):,} | {run.seconds:.2f} s | {run.megabytes:.0f} MB |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        beside_python(Path(scratch))
        growth(Path(scratch))
