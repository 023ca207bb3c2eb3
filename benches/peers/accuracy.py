"""Accuracy and calibration on the public data, beside MiniRocket and openSMILE."""

import random
import statistics
import tempfile
from pathlib import Path

from command import (
    Rows,
    earmark,
    measure,
    print_header,
    print_row,
    read_manifest,
    write_manifest,
)
from harness import TARGET

RIVALS = [TARGET / "rivals/bin/python", "-B", Path(__file__).with_name("rivals.py")]
SETS = {
    "esc10": "",
    "fsdd": "",
    "hapt": "--channel all",
    "femto": "--channel all",
    "hit": "",
    "heart": "--balance",
}


def classification(folder: Path, sounds: Rows, digits: Rows) -> None:
    """Prints the cross-validated figures of each case."""
    labels = random.Random(0).sample([row["label"] for row in sounds], len(sounds))
    shuffled = [
        row | {"label": label} for row, label in zip(sounds, labels, strict=True)
    ]
    cases = [
        ("ESC-10", sounds, "path,label,fold", ""),
        ("FSDD", digits, "path,label,group", ""),
        ("ESC-10", sounds, "path,label,fold", "--online"),
        ("FSDD", digits, "path,label,group", "--online"),
        ("ESC-10, labels shuffled", shuffled, "path,label,fold", ""),
    ]
    for spec in ("pca:16", "lda:9", "nca:12", "lda:9+pca:7"):
        cases.append(
            (
                "a fifth of FSDD, no groups",
                digits[::5],
                "path,label",
                f"--projection {spec}",
            )
        )
    print(
        "| data | options | accuracy | calibration error |\n| --- | --- | --- | --- |"
    )
    for name, rows, columns, options in cases:
        manifest = write_manifest(folder / "data.csv", rows, columns)
        scores = earmark(
            folder, "train", manifest, "--name", "m", *options.split()
        ).json()["cv"]
        accuracy = f"{scores['accuracy']:.3f} ± {scores['deviation']:.3f}"
        print(
            f"| {name} | {options} | {accuracy} | {scores['calibration_error']:.3f} |"
        )


def beside_rivals(folder: Path) -> None:
    """Balanced accuracy on each manifest's own folds, or else its groups."""
    print_header("set", "options", "earmark", "MiniRocket", "openSMILE")
    for name, options in SETS.items():
        rows = read_manifest(f"{name}.csv")
        manifest = write_manifest(folder / "data.csv", rows, ",".join(rows[0]))
        run = earmark(folder, "train", manifest, "--name", "m", *options.split())
        theirs = measure([*RIVALS, f"{name}.csv"], folder).json()
        print_row(name, options, run.json()["cv"]["balanced_accuracy"], *theirs)


def one_speed(folder: Path) -> None:
    """Bearings are learned at one speed and tested at the other two."""
    rows, scores = read_manifest("hit.csv"), []
    for speed in sorted({row["group"] for row in rows}):
        for name, is_learned in (("data.csv", True), ("test.csv", False)):
            part = [row for row in rows if (row["group"] == speed) == is_learned]
            write_manifest(folder / name, part, "path,label")
        earmark(folder, "train", "data.csv", "--name", "m")
        scores.append(
            earmark(folder, "evaluate", "m", "test.csv").json()["balanced_accuracy"]
        )
    print(f"\n`hit`, one speed against the others: {statistics.mean(scores):.3f}\n")


if __name__ == "__main__":
    esc10, fsdd = read_manifest("esc10.csv"), read_manifest("fsdd.csv")
    with tempfile.TemporaryDirectory() as scratch:
        beside_rivals(Path(scratch))
        one_speed(Path(scratch))
        classification(Path(scratch), esc10, fsdd)
