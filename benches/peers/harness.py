"""What the side-by-side comparisons share: timing a peer, running criterion, printing ratios."""

import json
import os
import statistics
import subprocess
import time
from collections.abc import Callable, Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))


def median_seconds(
    work: Callable[[], object], repeats: int = 5, calls: int = 1
) -> float:
    """The median time of one call, after one call to warm up."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        for _ in range(calls):
            work()
        times.append((time.perf_counter() - start) / calls)
    return statistics.median(times)


def run_criterion(area: str, only: str = "") -> dict[str, float]:
    """Runs one criterion benchmark and gives the median seconds of each case, by its id."""
    command = ["cargo", "bench", "-q", "-p", "benches", "--features", area]
    command += ["--bench", area, "--", only]
    started = time.time()
    subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
    medians = {}
    for path in (TARGET / "criterion").glob("**/new/estimates.json"):
        if path.stat().st_mtime >= started:
            case = json.loads(path.with_name("benchmark.json").read_text())["full_id"]
            nanoseconds = json.loads(path.read_text())["median"]["point_estimate"]
            medians[case] = nanoseconds / 1e9
    return medians


def readable(seconds: float) -> str:
    """A time in the unit that suits it."""
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{seconds / size:.4g} {unit}"
    return f"{seconds / 1e-9:.4g} ns"


def print_table(rows: Iterable[tuple[str, float, str, float]]) -> None:
    """Prints rows of (task, our seconds, peer, its seconds) as a Markdown table."""
    print("| task | earmark | peer | its time | speed-up |")
    print("| --- | --- | --- | --- | --- |")
    for task, ours, peer, theirs in rows:
        cells = (task, readable(ours), peer, readable(theirs), f"{theirs / ours:.2f}x")
        print("| " + " | ".join(cells) + " |")
