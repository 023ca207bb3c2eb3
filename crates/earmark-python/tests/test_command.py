"""The package and the command give the same answers and share a store."""

import os
import pickle
import signal
import subprocess
from pathlib import Path
from typing import Any

import earmark
import numpy as np
import pytest
from sounds import (
    COMMAND,
    RATE,
    chirp,
    command,
    labelled,
    song,
    write_folder,
    write_wav,
)


def described(name: str) -> dict[str, Any]:
    """All that the store says of a version, but for its name and its times."""

    def timeless(value: Any) -> Any:
        if isinstance(value, dict):
            return {
                k: timeless(v)
                for k, v in value.items()
                if k not in ("created", "time", "name")
            }
        if isinstance(value, list):
            return [timeless(item) for item in value]
        return value.replace(name, "") if isinstance(value, str) else value

    return {
        view: timeless(command("models", view, name)) for view in ("show", "history")
    }


def test_a_model_is_stored_as_the_command_stores_it(folder: Path) -> None:
    more = write_folder(Path("more"), 3, first=50)
    printed = command("train", folder, "--name", "theirs", "--online", "--tag", "a=1")[
        0
    ]
    model = earmark.train(folder, online=True)
    assert model.evaluation.summary == printed["cv"]
    assert model.save("ours", tags={"a": 1}) == "ours@1"
    assert described("ours") == described("theirs")

    printed = command("evaluate", "theirs", more)[0]
    assert model.evaluate(more, record=True).summary.items() <= printed.items()
    command("update", "theirs", more)
    assert earmark.load("ours").update(more).save("ours") == "ours@2"
    assert described("ours") == described("theirs")


@pytest.mark.parametrize("kind", ["model", "detector"])
def test_answers_equal_the_commands(
    kind: str, folder: Path, request: pytest.FixtureRequest
) -> None:
    model: earmark.Model = request.getfixturevalue(kind)
    model.save("it")
    long = write_wav(Path("song.wav"), song(["high", "low", "middle"]))
    pairs = [
        (model.predict([folder]), command("predict", "it", folder)),
        (
            model.predict(long, window=0.5, hop=0.25),
            command("predict", "it", long, "--window", 0.5, "--hop", 0.25),
        ),
        (model.events(long), command("events", "it", long)),
    ]
    for ours, theirs in pairs:
        assert len(ours) == len(theirs) > 0
        assert all(
            one == {"label": one.label} | other for one, other in zip(ours, theirs)
        )


def test_log_mel_equals_features() -> None:
    for samples in (song(["low"]), chirp("low", 0, 0.1)):
        command("features", write_wav(Path("a.wav"), samples), "-o", "a.npy")
        assert np.array_equal(earmark.log_mel(samples, RATE), np.load("a.npy"))


def test_arrays_train_the_model_that_files_do(model: earmark.Model) -> None:
    clips, labels = labelled()
    twin = earmark.train(clips, labels, rate=RATE)
    assert twin.evaluation.summary == model.evaluation.summary
    assert twin.predict(chirp("low", 99), RATE) == model.predict(chirp("low", 99), RATE)
    assert [row.recording for row in twin.evaluation.answers] == list(range(30))


def test_the_store_comes_from_the_environment(
    model: earmark.Model, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setenv("EARMARK_STORE", "elsewhere")
    with pytest.raises(LookupError, match="no model store"):
        earmark.load("it")
    model.save("it", live=True)
    model.save("it")
    assert earmark.load("it@live").name == "it@1"
    assert earmark.load("it", store="elsewhere").name == "it@2"
    assert not Path(".earmark").exists()


@pytest.mark.skipif("EARMARK_TEST_POSTGRES" not in os.environ, reason="needs a server")
def test_postgresql(model: earmark.Model) -> None:
    url = os.environ["EARMARK_TEST_POSTGRES"]
    name = model.save(f"python-{os.getpid()}", store=url)
    clip = write_wav(Path("a.wav"), chirp("low", 99))
    loaded = earmark.load(name, store=url)
    assert [loaded.predict(clip)] == command("predict", name, clip, "--store", url)
    assert url.encode() not in pickle.dumps(loaded)


def test_the_command_keeps_its_exit_codes_and_messages() -> None:
    for words, code, text in [
        (["predict", "absent", "a.wav"], 1, "error: unknown model"),
        (["predict"], 2, "Usage: earmark predict"),
    ]:
        done = subprocess.run(
            [COMMAND, *words], capture_output=True, text=True, check=False
        )
        assert (done.returncode, text in done.stderr) == (code, True)


def test_ctrl_c_ends_the_command(model: earmark.Model) -> None:
    model.save("it")
    with subprocess.Popen(
        [COMMAND, "listen", "it", "--rate", str(RATE)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # noqa: PLW1509
    ) as child:
        assert child.stdin and child.stdout
        child.stdin.write(song(["low"]).tobytes())
        child.stdin.flush()
        assert child.stdout.readline()
        child.send_signal(signal.SIGINT)
        assert child.wait(30) == -signal.SIGINT
