"""Arrays and DataFrames whose shape or types could mislead."""

import earmark
import numpy as np
import pandas
import pytest

NOISE = np.random.default_rng(0).integers(-99, 99, (12, 128, 3))
LABELS = ["a", "b"] * 6


def test_short_clips_with_their_channels_first_are_refused() -> None:
    with pytest.raises(ValueError, match="transpose"):
        earmark.train(NOISE.transpose(0, 2, 1).astype(float), LABELS, rate=50)


def test_features_go_by_the_names_of_columns_whatever_their_types() -> None:
    plain = pandas.DataFrame(NOISE[0].astype(float), columns=["x", "y", "z"])
    nullable = plain[["z", "x", "y"]].astype("Int64")
    nullable["date"] = pandas.Timestamp("2024-05-01")
    rows = earmark.features([plain, nullable], 50, source="sensor")
    np.testing.assert_array_equal(rows[0], rows[1])
    with pytest.raises(ValueError, match="lacks the channels"):
        earmark.features([plain, plain.rename(columns={"x": "w"})], 50)


def test_a_table_of_clips_keeps_its_integers() -> None:
    counts = earmark.features(pandas.DataFrame(NOISE[:, :, 0]), 50, source="sensor")
    floats = earmark.features(NOISE[:, :, 0].astype(float), 50, source="sensor")
    np.testing.assert_array_equal(counts, floats)


def test_a_column_of_time_is_left_out() -> None:
    tables = [
        pandas.DataFrame({"time": 100 * at + np.arange(128) / 50, "x": clip[:, 0]})
        for at, clip in enumerate(NOISE)
    ]
    with pytest.warns(UserWarning, match="only counts"):
        model = earmark.train(tables, LABELS, rate=50)
    assert model.predict(tables[0][["x"]], rate=50) == model.predict(tables[0], rate=50)
