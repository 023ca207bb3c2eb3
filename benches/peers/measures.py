"""The confusion matrix and the AUC of a million labels, beside scikit-learn."""

from functools import partial

import numpy as np
from harness import median_seconds, print_table, run_criterion
from sklearn.metrics import confusion_matrix, roc_auc_score

LABELS = 1_000_000


def main() -> None:
    ours = run_criterion("measures")
    rng = np.random.default_rng(0)
    rows = []
    for classes in (10, 100):
        actual = rng.integers(classes, size=LABELS)
        guesses = rng.integers(classes, size=LABELS)
        predicted = np.where(rng.random(LABELS) < 0.8, actual, guesses)
        theirs = median_seconds(partial(confusion_matrix, actual, predicted))
        task = f"confusion matrix, a million labels, {classes} classes"
        rows.append((task, ours[f"confusion/{classes}"], "scikit-learn", theirs))

    positive = rng.random(LABELS) < 0.5
    scores = positive + rng.standard_normal(LABELS)
    theirs = median_seconds(partial(roc_auc_score, positive, scores))
    rows.append(("AUC, a million scores", ours["auc"], "scikit-learn", theirs))

    task = "Euclidean distance, 1,024 `f32`"
    rows.append((task, ours["l2/earmark"], "plain Rust loop", ours["l2/loop"]))
    print_table(rows)


if __name__ == "__main__":
    main()
