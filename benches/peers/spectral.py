"""The spectral front end beside realfft, spectrograms, librosa and slang, per frame."""

import librosa
import numpy as np
from harness import median_seconds, print_table, run_criterion
from slang.spectrop import logarithmic_bands_matrix, mk_chk_fft
from threadpoolctl import threadpool_limits

# The same as in benches/spectral.rs.
RATE, FRAME, HOP, FRAMES, MELS = 44_100, 2048, 512, 1000, 128
THREADED_FRAMES = 20 * FRAMES
SIZES = [2**exponent for exponent in range(5, 15)]
SAMPLES_A_SIZE = 2**19


def python_peers() -> tuple[float, float]:
    """Seconds a frame on one thread: librosa's log-mel, and slang's logarithmic bands."""
    index = np.arange(FRAME + (FRAMES - 1) * HOP)
    noise = np.random.default_rng(0).uniform(-0.1, 0.1, index.size)
    signal = (0.5 * np.sin(0.06 * index) + noise).astype(np.float32)
    # Built beforehand, as the Rust cases build theirs.
    mel = librosa.filters.mel(sr=RATE, n_fft=FRAME, n_mels=MELS)
    spectrum, bands = mk_chk_fft(FRAME), logarithmic_bands_matrix()

    def log_mel() -> object:
        stft = librosa.stft(signal, n_fft=FRAME, hop_length=HOP, center=False)
        return librosa.power_to_db(mel @ np.abs(stft) ** 2, top_db=None)

    def log_bands() -> object:
        starts = range(0, FRAMES * HOP, HOP)
        return [bands @ spectrum(signal[start : start + FRAME]) for start in starts]

    with threadpool_limits(1):
        return median_seconds(log_mel) / FRAMES, median_seconds(log_bands) / FRAMES


def main() -> None:
    """Prints the table."""
    medians = run_criterion("spectral")
    librosa_time, slang_time = python_peers()
    frame = {case: seconds / FRAMES for case, seconds in medians.items()}
    mel, bands = frame["headline/log-mel"], frame["headline/log-bands"]
    bare, crate = frame["headline/realfft"], frame["headline/spectrograms"]
    streamed = frame["headline/log-mel-streamed"]
    one, two = (medians[f"threads/{count}"] / THREADED_FRAMES for count in (1, 2))
    closure, inline = frame["amplitude/closure"], frame["amplitude/inline"]
    rows = [
        ("128 log-mel bands, a frame", mel, "bare realfft", bare),
        ("128 log-mel bands, a frame", mel, "spectrograms", crate),
        ("128 log-mel bands, a frame", mel, "librosa", librosa_time),
        ("the same, streamed a hop at a time", streamed, "bare realfft", bare),
        ("the same, on two threads", two, "earmark on one", one),
        ("20 MFCCs, a frame", frame["headline/mfcc"], "bare realfft", bare),
        ("11 logarithmic bands, a frame", bands, "bare realfft", bare),
        ("11 logarithmic bands, a frame", bands, "spectrograms (log-mel)", crate),
        ("11 logarithmic bands, a frame", bands, "slang", slang_time),
        ("chunk transform with a closure", closure, "the loop inline", inline),
    ]
    for size in SIZES:
        frames = SAMPLES_A_SIZE // size
        ours = medians[f"size-{size}/power"] / frames
        theirs = medians[f"size-{size}/realfft"] / frames
        rows.append((f"power spectrum of {size} samples", ours, "bare realfft", theirs))
    print_table(rows)


if __name__ == "__main__":
    main()
