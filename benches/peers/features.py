"""`earmark features` beside warm librosa, from a 400 s WAV file to a NumPy file, on one thread."""

import tempfile
from pathlib import Path

import librosa
import numpy as np
import soundfile
from command import earmark
from harness import median_seconds, print_table
from threadpoolctl import threadpool_limits

RATE, SECONDS = 44_100, 400


def main() -> None:
    """Prints the table, and the largest difference between the two results."""
    with tempfile.TemporaryDirectory() as name, threadpool_limits(1):
        folder = Path(name)
        index = np.arange(RATE * SECONDS)
        noise = np.random.default_rng(0).uniform(-0.1, 0.1, index.size)
        soundfile.write(folder / "in.wav", 0.5 * np.sin(0.06 * index) + noise, RATE)

        def with_librosa() -> None:
            signal, rate = librosa.load(folder / "in.wav", sr=None)
            mel = librosa.feature.melspectrogram(y=signal, sr=rate, center=False)
            np.save(folder / "theirs.npy", librosa.power_to_db(mel, top_db=None).T)

        def with_earmark() -> None:
            earmark(folder, "features", "in.wav", "-o", "ours.npy", "--threads", 1)

        ours, theirs = median_seconds(with_earmark, 9), median_seconds(with_librosa)
        print_table([("400 s WAV to 128 log-mel bands", ours, "warm librosa", theirs)])
        gap = np.abs(
            np.load(folder / "ours.npy") - np.load(folder / "theirs.npy")
        ).max()
        print(f"\nLargest difference: {gap:.5f} dB")


if __name__ == "__main__":
    main()
