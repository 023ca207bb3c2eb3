"""Balanced accuracy of MiniRocket and openSMILE on one manifest, printed as JSON.

Both see every channel, and feed a ridge classifier that weighs the classes equally.
"""

import json
import sys
from typing import Any

import librosa
import numpy as np
import opensmile
import soundfile
from aeon.transformations.collection.convolution_based import MiniRocket
from command import read_manifest
from sklearn.linear_model import RidgeClassifierCV
from sklearn.metrics import balanced_accuracy_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

# MiniRocket takes the samples of clips up to this long, and log-mel bands of the others.
LONGEST_WAVEFORM = 4096
LEAST_SMILE_RATE = 2000


def series(clips: list[Any], rate: int) -> Any:
    """The clips at one length, which nine in ten fit into."""
    length = int(np.quantile([clip.shape[1] for clip in clips], 0.9))
    fitted = [librosa.util.fix_length(clip, size=length) for clip in clips]
    if length <= LONGEST_WAVEFORM and np.ptp([clip.shape[1] for clip in clips]) == 0:
        return np.array(fitted)
    frame = 2 ** round(np.log2(0.04 * rate))
    powers = (
        librosa.feature.melspectrogram(
            y=clip, sr=rate, n_fft=frame, hop_length=frame // 2, n_mels=32
        )
        for clip in fitted
    )
    return np.array([np.concatenate(librosa.power_to_db(power)) for power in powers])


def smile(clips: list[Any], rate: int) -> Any:
    """The ComParE 2016 functionals of each channel."""
    extractor = opensmile.Smile(
        opensmile.FeatureSet.ComParE_2016, opensmile.FeatureLevel.Functionals
    )
    # It takes 16-bit samples, so sensors are brought into that range.
    peak = max(1.0, *(float(np.abs(clip).max()) for clip in clips))
    rows = [
        np.concatenate([extractor(channel / peak, rate).ravel() for channel in clip])
        for clip in clips
    ]
    return np.nan_to_num(rows)


def held_out(inputs: Any, labels: Any, folds: Any, *steps: Any) -> float:
    """Every step is fitted within the folds."""
    predicted = labels.copy()
    for fold in np.unique(folds):
        ridge = RidgeClassifierCV(alphas=np.logspace(-3, 5, 9), class_weight="balanced")
        model = make_pipeline(*steps, StandardScaler(), ridge)
        model.fit(inputs[folds != fold], labels[folds != fold])
        predicted[folds == fold] = model.predict(inputs[folds == fold])
    return float(balanced_accuracy_score(labels, predicted))


if __name__ == "__main__":
    rows = read_manifest(sys.argv[1])
    read = [
        soundfile.read(row["path"], dtype="float32", always_2d=True) for row in rows
    ]
    clips, rate = [samples.T for samples, _ in read], read[0][1]
    labels = np.array([row["label"] for row in rows])
    folds = np.array([row.get("fold", row["group"]) for row in rows])
    scores: list[float | str] = [
        held_out(series(clips, rate), labels, folds, MiniRocket(random_state=0))
    ]
    scores.append(
        held_out(smile(clips, rate), labels, folds) if rate >= LEAST_SMILE_RATE else ""
    )
    print(json.dumps(scores))
