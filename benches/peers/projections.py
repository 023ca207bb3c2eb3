"""Learned projections beside scikit-learn, linfa and ferrolearn 0.4, on two threads."""

import json
import os
import subprocess
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from harness import ROOT, median_seconds, print_table, readable, run_criterion
from noise import uniform
from numpy.typing import NDArray
from sklearn.decomposition import PCA, IncrementalPCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis as LDA
from sklearn.neighbors import NeighborhoodComponentsAnalysis as NCA
from threadpoolctl import threadpool_limits

# The same as in src/labelled_rows.rs.
ROWS, COLUMNS, CLASSES, COMPONENTS = 20_000, 1025, 10, 16
THREADS = 2
PATIENCE_SECONDS = 12

Row = tuple[str, str, float]


def generate(rows: int, columns: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """White noise around class means, from SplitMix64."""
    values = uniform(CLASSES + rows, columns)
    labels = np.arange(rows) % CLASSES
    return values[CLASSES:] + 0.2 * values[labels], labels


def seconds(work: Callable[[], object]) -> float:
    """One run of a slow fit, or the median of three of a quick one."""
    start = time.perf_counter()
    work()
    once = time.perf_counter() - start
    return once if once > 3 else median_seconds(work, repeats=3)


def scikit_learn() -> list[Row]:
    x, y = generate(ROWS, COLUMNS)
    wide, few = (x[:320], y[:320]), generate(1000, 50)
    cases = [
        ("pca", "default", PCA(COMPONENTS), (x,)),
        ("pca", "covariance_eigh", PCA(COMPONENTS, svd_solver="covariance_eigh"), (x,)),
        ("incremental pca", "default", IncrementalPCA(COMPONENTS), (x,)),
        ("lda", "default", LDA(), (x, y)),
        ("lda", "eigen", LDA(solver="eigen"), (x, y)),
        ("pca wide", "default", PCA(COMPONENTS), wide),
        ("lda wide", "lsqr, Ledoit-Wolf", LDA("lsqr", "auto"), wide),
        ("nca", "default", NCA(9), few),
    ]

    def fit_seconds(model: Any, data: tuple[Any, ...]) -> float:
        return seconds(lambda: model.fit(*data))

    with threadpool_limits(THREADS):
        return [
            (task, f"scikit-learn, {solver}", fit_seconds(model, data))
            for task, solver, model, data in cases
        ]


def rust_peers() -> list[Row]:
    """One run each. A fit that outlasts our patience is given that time, a lower bound."""
    build = ["cargo", "bench", "-q", "-p", "benches", "--features", "projection-peers"]
    build += ["--bench", "projection_peers", "--no-run", "--message-format=json"]
    messages = subprocess.check_output(build, cwd=ROOT, text=True).splitlines()
    program = [
        path for line in messages if (path := json.loads(line).get("executable"))
    ][-1]
    rows = []
    for peer, task in [
        ("linfa", "pca"),
        ("ferrolearn", "pca"),
        ("ferrolearn", "incremental pca"),
        ("ferrolearn", "lda"),
    ]:
        command = [program, f"{peer} {task}".replace(" ", "-")]
        try:
            # The extra second is for making the data.
            output = subprocess.check_output(command, timeout=PATIENCE_SECONDS + 1)
            rows.append((task, peer, float(output.split()[-1])))
        except subprocess.TimeoutExpired:
            rows.append((task, f"{peer} (stopped unfinished)", PATIENCE_SECONDS))
    return rows


def main() -> None:
    os.environ["RAYON_NUM_THREADS"] = str(THREADS)
    ours = {
        case.removeprefix("fit/"): t for case, t in run_criterion("projections").items()
    }
    peers = sorted(scikit_learn() + rust_peers(), key=lambda row: row[0])
    print_table((task, ours[task], peer, theirs) for task, peer, theirs in peers)
    print("\n| task | 2,000 rows | 20,000 rows | growth |\n| --- | --- | --- | --- |")
    for task in ("pca", "incremental pca", "lda", "incremental lda"):
        small, large = ours[f"{task} tenth"], ours[task]
        print(
            f"| {task} | {readable(small)} | {readable(large)} | {large / small:.1f}x |"
        )


if __name__ == "__main__":
    main()
