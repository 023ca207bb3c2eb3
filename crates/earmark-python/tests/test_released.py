"""What a released package wrote must open in every later one. The fixtures are never written again."""

import gzip
import pickle
from pathlib import Path

import earmark
import pytest
from sounds import RATE, chirp


def fixture(name: str) -> bytes:
    return gzip.decompress((Path(__file__).parent / "format-1" / name).read_bytes())


def test_a_pickled_model_gives_the_same_answer() -> None:
    model, expected = pickle.loads(fixture("model.pickle.gz"))
    answer = model.predict(chirp("low", 99), RATE)
    assert (answer.label, answer.unknown) == (expected.label, expected.unknown)
    assert answer.probabilities == pytest.approx(expected.probabilities, abs=2e-3)


def test_a_file_of_results_opens_whole() -> None:
    Path("results.db").write_bytes(fixture("results.db.gz"))
    table = earmark.Table.open("results.db")
    rows = [(row.path, row.label) for row in table]
    assert rows == [("archive/high.wav", "high"), ("archive/low.wav", "low")]
    assert list(table.failures) == ["archive/broken.wav"]
