"""The usual way to classify recordings in Python. Prints the accuracy on a manifest's folds."""

import csv
import sys

import librosa
import numpy as np
import soundfile
from sklearn.model_selection import PredefinedSplit, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC


def main() -> None:
    """Cross-validates an SVM on the mean and deviation of 20 MFCCs, then fits it on everything."""
    with open(sys.argv[1]) as file:
        rows = list(csv.DictReader(file))
    features = []
    for row in rows:
        signal, rate = soundfile.read(row["path"], dtype="float32", always_2d=True)
        mfcc = librosa.feature.mfcc(y=signal.mean(axis=1), sr=rate, n_mfcc=20)
        features.append(np.concatenate([mfcc.mean(axis=1), mfcc.std(axis=1)]))
    labels = [row["label"] for row in rows]
    folds = PredefinedSplit([int(row["fold"]) for row in rows])
    model = make_pipeline(StandardScaler(), SVC())
    print(cross_val_score(model, features, labels, cv=folds).mean())
    model.fit(features, labels)


if __name__ == "__main__":
    main()
