"""pandas, notebooks, pickles, scikit-learn, threads and the manual."""

import html
import pickle
import re
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import earmark
import numpy as np
import pandas
import pytest
from earmark.sklearn import Classifier, ClipFeatures
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sounds import RATE, chirp, labelled, song, write_folder, write_wav


def test_tables_go_into_pandas(model: earmark.Model, folder: Path) -> None:
    for table in (model.predict([folder]), model.predict(folder, output="results.db")):
        frame = pandas.DataFrame(table)
        assert frame.equals(table.to_pandas())
        assert list(frame.label) == [Path(path).parent.name for path in frame.path]
        assert table[-1] == table[28:][1] and pickle.loads(pickle.dumps(table)) == table
    some, none = (
        model.events(song(["low"]), RATE, min_duration=least) for least in (0, 9)
    )
    assert len(none) == 0 and list(none.to_pandas()) == list(some.to_pandas())


def test_a_notebook_shows_the_report_with_labels_as_text() -> None:
    clips, labels = labelled(5)
    evaluation = earmark.train(
        clips, [f"<{label}>" for label in labels], rate=RATE, online=True
    ).evaluation
    page = evaluation.to_html("report.html")
    assert "<svg" in page and "<low>" not in page and "<low>" in html.unescape(page)
    assert Path("report.html").read_text(encoding="utf-8") == page
    assert html.escape(page) in evaluation._repr_html_()


def test_models_pickle(model: earmark.Model, detector: earmark.Model) -> None:
    for one in (model, detector):
        twin = pickle.loads(pickle.dumps(one))
        assert twin.predict(chirp("high", 99), RATE) == one.predict(
            chirp("high", 99), RATE
        )
    with pytest.raises(ValueError, match="damaged"):
        twin.__setstate__(tuple(part[:-9] for part in model.__getstate__()))


def test_estimators_cross_validate(folder: Path) -> None:
    clips, labels = labelled()
    # Their order as texts is not their order as numbers.
    numbers = np.repeat([10, 9, 100], 10)
    steps = make_pipeline(ClipFeatures(RATE), StandardScaler(), LogisticRegression())
    assert cross_val_score(steps, clips, labels, cv=2, error_score="raise").min() > 0.9
    classifier = make_pipeline(Classifier(RATE, online=True))
    assert (
        cross_val_score(
            classifier, np.stack(clips), numbers, cv=2, error_score="raise"
        ).min()
        > 0.9
    )

    paths = pandas.Series(sorted(folder.glob("*/*.wav")))
    fitted = pickle.loads(
        pickle.dumps(clone(Classifier(online=True)).fit(paths, numbers))
    )
    assert np.array_equal(fitted.predict(paths), numbers)
    assert np.allclose(fitted.predict_proba(paths).sum(axis=1), 1)
    with pytest.raises(NotFittedError):
        clone(fitted).predict(paths)


def test_the_transformer_keeps_its_columns() -> None:
    fitted = (
        ClipFeatures(RATE, source="sensor")
        .set_output(transform="pandas")
        .fit(labelled(1)[0])
    )
    frame = fitted.transform([chirp("low", 0, 0.02), chirp("low", 0, 3)])
    assert list(frame) == list(fitted.get_feature_names_out())


class Interrupted(Exception):
    pass


Call = Callable[[Any, Any, list[Path], Any], object]
LONG_CALLS: list[Call] = [
    lambda model, hours, paths, tell: model.predict(hours, RATE, progress=tell),
    lambda model, hours, paths, tell: model.events(hours, RATE, progress=tell),
    lambda model, hours, paths, tell: model.predict(paths, progress=tell),
    lambda model, hours, paths, tell: earmark.features([hours], RATE, progress=tell),
    lambda model, hours, paths, tell: earmark.train(
        paths, [path.parent.name for path in paths], progress=tell
    ),
]


@pytest.mark.parametrize("call", LONG_CALLS)
def test_a_signal_from_another_thread_stops_a_long_call(
    call: Call, model: earmark.Model, folder: Path
) -> None:
    hours = np.tile(song(["low"]).astype(np.float32) / 32768, 3000)
    paths = sorted(folder.glob("*/*.wav")) * 1000
    # The sender can run only while the call lets go of the interpreter.
    sender = threading.Timer(
        0.01, signal.pthread_kill, [threading.get_ident(), signal.SIGUSR1]
    )
    shares: list[float] = []

    def tell(stage: str, done: int, total: int) -> None:
        shares.append(done / total)
        if len(shares) == 1:
            sender.start()

    def interrupt(*_: object) -> None:
        raise Interrupted

    before = signal.signal(signal.SIGUSR1, interrupt)
    try:
        with pytest.raises(Interrupted):
            call(model, hours, paths, tell)
    finally:
        sender.cancel()
        signal.signal(signal.SIGUSR1, before)
    assert shares[-1] < 0.9
    assert model.predict(chirp("low", 99), RATE).label == "low"


def test_progress_is_told(folder: Path) -> None:
    steps = []
    earmark.train(folder, online=True, progress=lambda *step: steps.append(step))
    assert steps[0] == ("reading", 0, 30) and ("reading", 30, 30) in steps
    assert steps[-1] == ("fitting", steps[-1][2], steps[-1][2])


def test_the_manual_runs() -> None:
    write_folder(Path("recordings"))
    write_folder(Path("held-out"), 3, first=50)
    write_folder(Path("archive"), 2, first=70)
    write_wav(Path("new.wav"), chirp("low", 99))
    write_wav(Path("night.wav"), song(["high", "low"]))
    crate = Path(__file__).parents[1]
    for page in (crate / "README.md", crate / "../../docs/python.md"):
        blocks = re.findall(
            r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL
        )
        done = subprocess.run(
            [sys.executable, "-c", "\n".join(blocks)],
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, done.stderr
        assert "low" in done.stdout.split()
