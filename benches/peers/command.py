"""What the comparisons of whole commands share: the binary, the public data, time and memory."""

import csv
import functools
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from harness import ROOT, TARGET

DATA = Path(os.environ.get("EARMARK_DATA", ROOT.parent / "shared" / "data"))


Rows = list[dict[str, str]]


@dataclass
class Run:
    """What a process printed, its wall-clock time and its peak resident memory."""

    output: str
    seconds: float
    megabytes: float

    def json(self) -> Any:
        """The output, parsed."""
        return json.loads(self.output)

    def lines(self) -> list[Any]:
        """Each line of the output, parsed."""
        return [json.loads(line) for line in self.output.splitlines()]


@functools.cache
def binary() -> Path:
    """The command that `EARMARK` names, or else a release build."""
    if "EARMARK" in os.environ:
        return Path(os.environ["EARMARK"])
    build = ["cargo", "build", "-q", "--release", "-p", "earmark-cli"]
    subprocess.run(build, cwd=ROOT, check=True)
    return TARGET / "release" / "earmark"


def measure(
    command: Sequence[object], folder: Path, stdin: IO[bytes] | None = None
) -> Run:
    """Runs a command under GNU time. A direct child would report this process's memory."""
    with tempfile.NamedTemporaryFile("r") as peak:
        timed = ["time", "-f", "%M", "-o", peak.name, *map(str, command)]
        start = time.perf_counter()
        done = subprocess.run(
            timed, cwd=folder, stdin=stdin, capture_output=True, text=True, check=False
        )
        seconds = time.perf_counter() - start
        if done.returncode != 0:
            sys.exit(done.stderr)
        return Run(done.stdout, seconds, int(peak.read()) * 1024 / 1e6)


def earmark(folder: Path, *arguments: object, stdin: IO[bytes] | None = None) -> Run:
    """Runs earmark with a store in `folder`."""
    return measure(
        [binary(), *arguments, "--json", "--store", folder / "store"], folder, stdin
    )


def median_run(runs: Sequence[Run]) -> Run:
    """The run of median time."""
    middle = statistics.median_low(run.seconds for run in runs)
    return next(run for run in runs if run.seconds == middle)


def read_manifest(name: str) -> Rows:
    """The rows of a public data set, with absolute paths. Exits if the data is not there."""
    if not (DATA / name).exists():
        print(
            f"skipped: {DATA / name} is missing; docs/benchmarks.md says where to get it"
        )
        sys.exit()
    with (DATA / name).open() as file:
        return [row | {"path": str(DATA / row["path"])} for row in csv.DictReader(file)]


def print_row(*cells: object) -> None:
    """Prints one row of a Markdown table, with three decimals for a float."""
    shown = (f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(shown) + " |", flush=True)


def print_header(*cells: str) -> None:
    """Starts a Markdown table."""
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))


def write_manifest(path: Path, rows: Iterable[dict[str, str]], columns: str) -> Path:
    """Writes the named columns of `rows`."""
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, columns.split(","), extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)
    return path
