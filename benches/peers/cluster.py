"""`predict` on a Dask cluster on this machine: one worker against two, and the driver's memory.

    cluster.py [FILES ...]

It needs a release wheel with its `dask` extra. The default, 2,000 files, takes about a minute.
The files are links to 20 clips of 5 s, so they come from the page cache.
"""

import multiprocessing
import os
import resource
import sys
import tempfile
import time
import wave
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import earmark
import numpy as np
from distributed import Client, LocalCluster

RATE, SECONDS, CLIPS = 44_100, 5, 20


def write_clips(folder: Path) -> list[Path]:
    """Tones that come and go in noise, in two classes."""
    index, paths = np.arange(SECONDS * RATE), []
    for seed in range(CLIPS):
        tone = np.sin((0.06 + 0.1 * (seed % 2)) * index) * np.sin(index / 9000) ** 4
        noise = np.random.default_rng(seed).uniform(-0.1, 0.1, index.size)
        paths.append(folder / str(seed % 2) / f"{seed}.wav")
        paths[-1].parent.mkdir(parents=True, exist_ok=True)
        with wave.open(str(paths[-1]), "wb") as file:
            file.setparams((1, 2, RATE, 0, "NONE", ""))
            file.writeframes((32767 * (0.5 * tone + noise)).astype("<i2").tobytes())
    return paths


def drive(
    address: str, model: Any, archive: Path, output: Path
) -> tuple[int, float, float, float]:
    """Runs in a process of its own. Gives the rows, the seconds, its CPU seconds and its peak MB."""
    with Client(address) as client:
        start, cpu = time.perf_counter(), time.process_time()
        table = model.predict(archive, client=client, output=output, progress=False)
        seconds, cpu = time.perf_counter() - start, time.process_time() - cpu
    return len(table), seconds, cpu, peak_megabytes()


def peak_megabytes() -> float:
    """Linux's `ru_maxrss` would start from the parent's, so its own figure is read where there is one."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def measure(model: Any, archive: Path, files: int, workers: int) -> float:
    """Prints a row, and gives its seconds. The scheduler runs in this process."""
    cluster = LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
    )
    driver = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
    with cluster, Client(cluster) as client, driver:
        output = archive.with_suffix(f".{workers}.db")
        client.run(exec, "import earmark")
        driver.submit(os.getpid).result()
        before, scheduler = (
            sum(client.run(time.process_time).values()),
            time.process_time(),
        )
        run = driver.submit(drive, cluster.scheduler_address, model, archive, output)
        rows, seconds, cpu, peak = run.result()
        scheduler = time.process_time() - scheduler
        working = sum(client.run(time.process_time).values()) - before
    assert rows == files
    times = " | ".join(f"{value:.2f} s" for value in (seconds, working, scheduler, cpu))
    print(f"| {files:,} | {workers} | {times} | {peak:.0f} MB |", flush=True)
    return seconds


def main() -> None:
    """Prints the table."""
    print(
        "| files | workers | time | workers' CPU | scheduler's CPU | driver's CPU | driver's peak |"
    )
    print("| --- | --- | --- | --- | --- | --- | --- |")
    gains = []
    with tempfile.TemporaryDirectory() as scratch:
        clips = write_clips(Path(scratch, "clips"))
        model = earmark.train(Path(scratch, "clips"), progress=False)
        for files in map(int, sys.argv[1:] or ["2000"]):
            archive = Path(scratch, f"archive-{files}")
            for number in range(files):
                link = archive / str(number // 1000) / f"{number}.wav"
                link.parent.mkdir(parents=True, exist_ok=True)
                os.link(clips[number % CLIPS], link)
            one, two = (measure(model, archive, files, workers) for workers in (1, 2))
            gains.append(f"{one / two:.2f}x one on {files:,} files")
    print(f"\nTwo workers give {' and '.join(gains)}.")


if __name__ == "__main__":
    main()
