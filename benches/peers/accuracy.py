"""Accuracy, calibration and anomaly detection on the public data, through the command."""

import random
import statistics
import tempfile
from pathlib import Path

from command import earmark, read_manifest, write_manifest

Rows = list[dict[str, str]]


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


def detect(folder: Path, normal: Rows, test: Rows, rate: float) -> dict[str, float]:
    """Trains on `normal`, and scores on `test`, where the same label is the normal one."""
    marked = [
        row | {"label": "normal" if row["label"] == normal[0]["label"] else "other"}
        for row in test
    ]
    training = write_manifest(folder / "normal.csv", normal, "path,label")
    earmark(
        folder,
        "train",
        training,
        "--name",
        "d",
        "--anomaly",
        "--false-alarm-rate",
        rate,
    )
    testing = write_manifest(folder / "test.csv", marked, "path,label")
    return dict(earmark(folder, "evaluate", "d", testing).json())


def anomalies(folder: Path, sounds: Rows, digits: Rows) -> None:
    """Each class in turn is the normal one."""
    held_out = [row for row in sounds if row["fold"] == "4"]
    scores = []
    for label in sorted({row["label"] for row in sounds}):
        normal = [row for row in sounds if row["label"] == label and row["fold"] != "4"]
        scores.append(detect(folder, normal, held_out, 0.05))
    print("\n| ESC-10, mean over the classes | |\n| --- | --- |")
    for metric in ("auc", "partial_auc", "false_alarm_rate", "detection_rate"):
        print(
            f"| {metric} | {statistics.mean(score[metric] for score in scores):.3f} |"
        )

    print("\n| false alarms asked for | on fresh FSDD recordings |\n| --- | --- |")
    # Each digit is the normal sound three times, with another half of its recordings learned.
    rng = random.Random(0)
    by_digit = [
        rng.sample([row for row in digits if row["label"] == digit], 200)
        for digit in "0123456789" * 3
    ]
    for rate in (0.01, 0.05, 0.2):
        found = (
            detect(folder, rows[:100], rows[100:], rate)["false_alarm_rate"]
            for rows in by_digit
        )
        print(f"| {rate} | {statistics.mean(found):.3f} |")


if __name__ == "__main__":
    esc10, fsdd = read_manifest("esc10.csv"), read_manifest("fsdd.csv")
    with tempfile.TemporaryDirectory() as scratch:
        classification(Path(scratch), esc10, fsdd)
        anomalies(Path(scratch), esc10, fsdd)
