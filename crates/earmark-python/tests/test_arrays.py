"""Any array of the same samples gives the same answer, and a bad one a clear error."""

import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import Any

import earmark
import numpy as np
import pandas
import pytest
from sounds import RATE, chirp, command, labelled, song, write_wav

CLIP = chirp("middle", 77)
FLOATS = CLIP.astype(np.float32) / 32768


def pathless(answer: earmark.Answer) -> dict[str, Any]:
    return {key: value for key, value in answer.items() if key not in ("path", "time")}


@pytest.mark.parametrize(
    "samples",
    [
        CLIP,
        CLIP.astype(">i2"),
        CLIP.astype(np.int32) << 16,
        CLIP.astype(np.int64) << 48,
        (CLIP.astype(np.int32) + 32768).astype(np.uint16),
        FLOATS,
        FLOATS.astype(">f4"),
        FLOATS.astype(np.float64),
        FLOATS.astype(np.longdouble),
        FLOATS.repeat(3)[::3],
        FLOATS[::-1].copy()[::-1],
        FLOATS[:, None],
        np.asfortranarray(np.stack([FLOATS, FLOATS], axis=1)),
        np.frombuffer(b"\0" + FLOATS.tobytes(), np.float32, offset=1),
        FLOATS.tolist(),
        pandas.Series(FLOATS),
    ],
)
def test_any_type_order_and_stride(samples: Any, model: earmark.Model) -> None:
    assert model.predict(samples, RATE) == pathless(
        model.predict(write_wav(Path("a.wav"), CLIP))
    )
    assert np.array_equal(earmark.log_mel(samples, RATE), earmark.log_mel(FLOATS, RATE))


def test_bytes_and_channels_are_read_as_files_are(model: earmark.Model) -> None:
    three = np.stack([chirp("low", seed) for seed in range(3)], axis=1)
    for samples in (((CLIP >> 8) + 128).astype(np.uint8), three):
        path = write_wav(Path("a.wav"), samples)
        assert model.predict(samples, RATE) == pathless(model.predict(path))
    frames, rate = earmark.read(path, channel=[2, 0])
    assert rate == RATE and np.array_equal(frames, three[:, [2, 0]] / 32768)


def test_contiguous_floats_are_not_copied(model: earmark.Model) -> None:
    samples = np.tile(FLOATS, 50)
    tracemalloc.start()
    model.predict(samples, RATE)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < samples.nbytes / 10


def test_a_long_array_is_answered_as_the_command_answers(
    detector: earmark.Model,
) -> None:
    samples = np.tile(CLIP, 1100)
    detector.save("it")
    printed = command("predict", "it", write_wav(Path("a.wav"), samples))[0]
    assert detector.predict(samples, RATE).score == printed["score"]
    assert detector.predict("a.wav").score == printed["score"]


def test_streams_do_not_depend_on_their_blocks(model: earmark.Model) -> None:
    samples = song(["high", "low"])
    blocks = np.split(samples, [0, 1, 5000, 5000, 17001])
    assert list(model.listen(blocks, RATE)) == model.predict(samples, RATE, window=0.5)
    events = model.events(samples, RATE)
    assert list(model.listen(blocks, RATE, events=True)) == events
    assert [event.label for event in events] == ["high", "low"]


def shaking(axis: int, seed: int) -> Any:
    counts = np.random.default_rng([seed, axis]).normal(0, 50, (128, 3))
    counts[:, axis] *= 8
    return counts.astype(np.int16)


def test_sensors_channels_stay_apart() -> None:
    clips = np.stack([shaking(axis, seed) for axis in (0, 2) for seed in range(10)])
    model = earmark.train(
        clips, [0] * 10 + [2] * 10, rate=12.5, groups=list(range(5)) * 4
    )
    assert (model.channels, model.classes, model.rate) == (
        ["0", "1", "2"],
        ["0", "2"],
        12.5,
    )
    assert model.predict(shaking(2, 99), 12.5) == model.predict(
        shaking(2, 99) / 32768, 12.5
    )
    assert (
        model.evaluate([shaking(0, 98), shaking(2, 99)], [0, 2], rate=12.5).metrics[
            "accuracy"
        ]
        == 1
    )
    with pytest.raises(ValueError, match="2 channels, and the model takes 3"):
        model.predict(shaking(2, 99)[:, :2], 12.5)


def test_a_tables_columns_are_found_by_name_and_not_scaled() -> None:
    tables = [
        pandas.DataFrame(shaking(axis, seed), columns=list("xyz"))
        for axis in (0, 2)
        for seed in range(10)
    ]
    model = earmark.train(tables, ["x"] * 10 + ["z"] * 10, rate=50)
    new = pandas.DataFrame(shaking(2, 99), columns=list("xyz"))
    new.to_csv("new.csv", index=False)
    expected = pathless(model.predict("new.csv", 50))
    for samples in (new, new[["z", "x", "y"]], new.to_numpy()):
        assert model.predict(samples, 50) == expected
        answer = model.evaluate([samples], ["z"], rate=50).answers[0]
        assert answer.probabilities == expected["probabilities"]


def test_features_are_the_same_for_files_and_arrays(folder: Path) -> None:
    rows = earmark.features(labelled()[0], RATE)
    assert rows.dtype == np.float32 and len(np.unique(rows, axis=0)) == 30
    assert np.array_equal(
        rows, earmark.features(sorted(folder.glob("*/*.wav")), threads=1)
    )


BAD: list[tuple[Callable[[Any], object], type[Exception], str]] = [
    (lambda m: m.predict(FLOATS), TypeError, "rate"),
    (lambda m: m.predict(FLOATS, 0), ValueError, "rate"),
    (lambda m: m.predict(FLOATS, 1e-3), ValueError, "Hz"),
    (lambda m: m.predict(FLOATS[:0], RATE), ValueError, "no samples"),
    (lambda m: m.predict(FLOATS * np.nan, RATE), ValueError, "NaN|finite"),
    (lambda m: m.predict(np.full(99, 1e300), RATE), ValueError, "inf"),
    (lambda m: m.predict(FLOATS + 0j, RATE), TypeError, "complex"),
    (lambda m: m.predict(np.stack([FLOATS] * 2), RATE), ValueError, "transpose"),
    (lambda m: m.predict(np.zeros((2, 2, 2)), RATE), ValueError, "shape"),
    (lambda m: m.predict(None, RATE), TypeError, "real numbers"),
    (lambda m: m.predict([FLOATS, FLOATS], RATE), TypeError, "one at a time"),
    (lambda m: m.predict("absent.wav"), FileNotFoundError, "absent.wav"),
    (lambda m: m.predict(__file__), ValueError, "test_arrays.py"),
    (lambda m: m.predict(["a.wav"], window=1e-9), ValueError, "window"),
    (lambda m: m.predict(FLOATS, RATE, window=1, hop=0), ValueError, "hop"),
    (lambda m: m.events(FLOATS, RATE, min_probability=2), ValueError, "probability"),
    (lambda m: m.update([FLOATS], ["low"], rate=RATE), ValueError, "batch model"),
    (lambda m: m.save("a@b"), ValueError, "a@b"),
    (lambda m: earmark.log_mel(FLOATS, RATE, frame=2**40), ValueError, "frame"),
    (lambda m: earmark.log_mel(FLOATS, RATE, bands=0), ValueError, "bands"),
    (lambda m: earmark.log_mel(FLOATS * np.nan, RATE), ValueError, "NaN|finite"),
    (
        lambda m: earmark.train([FLOATS] * 2, ["a"], rate=RATE),
        ValueError,
        "2 recordings and 1 labels",
    ),
    (
        lambda m: earmark.train([FLOATS] * 2, ["a", None], rate=RATE),
        ValueError,
        r"labels\[1\]",
    ),
    (
        lambda m: earmark.train([FLOATS, FLOATS * np.nan], ["a", "b"], rate=RATE),
        ValueError,
        "recording 1",
    ),
    (
        lambda m: earmark.train([FLOATS] * 2, ["a", "a"], rate=RATE),
        ValueError,
        "one class",
    ),
    (lambda m: earmark.train("absent"), FileNotFoundError, "absent"),
    (lambda m: earmark.train("absent", projection="what"), ValueError, "what"),
]


@pytest.mark.parametrize(("call", "kind", "cause"), BAD)
def test_bad_input_names_its_cause(
    call: Callable[[Any], object],
    kind: type[Exception],
    cause: str,
    model: earmark.Model,
) -> None:
    with pytest.raises(kind, match=cause):
        call(model)


def test_a_warning_points_at_the_caller(model: earmark.Model) -> None:
    with pytest.warns(earmark.EarmarkWarning, match="4000 Hz") as caught:
        model.predict(FLOATS[::2], 4000)
    assert caught[0].filename == __file__


def test_arrays_train_a_regressor_without_touching_the_disk(
    monkeypatch: pytest.MonkeyPatch,
) -> None:
    monkeypatch.setattr("tempfile.mkdtemp", None)
    rng, steps = np.random.default_rng(0), np.arange(2000) / 8000
    pitches = np.linspace(500, 900, 40)
    clips = [
        np.sin(2 * np.pi * pitch * steps) + 0.1 * rng.normal(size=2000)
        for pitch in pitches
    ]
    model = earmark.train(clips, pitches, rate=8000, regress=True)
    assert model.kind == "regressor"
    assert model.evaluation.metrics["mean_absolute_error"] < 20
    assert model.evaluation.answers[3].actual == pitches[3]
    answer = model.predict(clips[20], 8000)
    assert answer.low < pitches[20] < answer.high
    assert "data:audio/wav" in model.evaluate(clips[:2], [0, 0], rate=8000).to_html()
