"""Anomaly detection on the public data, through the command."""

import random
import statistics
import tempfile
from pathlib import Path

from command import (
    Rows,
    earmark,
    print_header,
    print_row,
    read_manifest,
    write_manifest,
)


def watch(folder: Path, normal: Rows, columns: str, *options: str) -> None:
    """Trains the detector `d`."""
    training = write_manifest(folder / "normal.csv", normal, columns)
    earmark(
        folder, "train", training, "--name", "d", "--anomaly", "--rate", 200, *options
    )


def score(folder: Path, test: Rows) -> dict[str, float]:
    """Scores the detector `d`. The rate counts only for tables, which state none."""
    testing = write_manifest(folder / "test.csv", test, "path,label")
    return dict(earmark(folder, "evaluate", "d", testing, "--rate", 200).json())


def detect(folder: Path, normal: Rows, test: Rows, rate: float) -> dict[str, float]:
    """Trains on `normal`, and scores on `test`, where the same label is the normal one."""
    marked = [
        row | {"label": "normal" if row["label"] == normal[0]["label"] else "other"}
        for row in test
    ]
    watch(folder, normal, "path,label", "--false-alarm-rate", str(rate))
    return score(folder, marked)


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


def machines(folder: Path) -> None:
    """The sorted groups are dealt to at most five folds."""
    print_header("unheard machines and speeds", "AUC")
    for name in ("fan", "femto"):
        rows = read_manifest(f"{name}.csv")
        groups = sorted({row["group"] for row in rows})
        aucs = []
        for fold in range(min(5, len(groups))):
            test = [row for row in rows if row["group"] in groups[fold::5]]
            rest = [row for row in rows if row["group"] not in groups[fold::5]]
            normal = [row for row in rest if row["label"] == "normal"]
            watch(folder, normal, "path,label,group", "--channel", "all")
            aucs.append(score(folder, test)["auc"])
        print_row(name, statistics.mean(aucs))


def halves(rows: Rows) -> dict[str, tuple[Rows, Rows]]:
    """The earlier and the later half of each group's normal run."""
    runs: dict[str, Rows] = {}
    for row in rows:
        if row["label"] == "normal":
            runs.setdefault(row["group"], []).append(row)
    return {
        name: (run[: len(run) // 2], run[len(run) // 2 :]) for name, run in runs.items()
    }


def later_recordings(folder: Path) -> None:
    """A detector learns the first half of each run, and then half of another run."""
    fan = read_manifest("fan.csv")
    faults = [row for row in fan if row["label"] != "normal"]
    first, later = (
        [row for run in halves(fan).values() for row in run[half]] for half in (0, 1)
    )
    print_header("fan, at 0.05", "false alarms", "faults detected")

    def show(case: str, normal: Rows) -> None:
        scores = score(folder, normal + faults)
        print_row(case, scores["false_alarm_rate"], scores["detection_rate"])

    watch(folder, first, "path,label", "--channel", "0")
    show("the later half of each run, first axis", later)
    for name, (taught, tested) in halves(read_manifest("fan_other_runs.csv")).items():
        watch(folder, first, "path,label")
        if name == "low-deploy":
            show("the later half of each run", later)
        show(f"the run {name}", tested)
        more = write_manifest(folder / "more.csv", taught, "path,label")
        earmark(folder, "update", "d", more, "--rate", 200)
        show("the same after `update` with its first half", tested)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        machines(Path(scratch))
        later_recordings(Path(scratch))
        anomalies(Path(scratch), read_manifest("esc10.csv"), read_manifest("fsdd.csv"))
