from pathlib import Path

import earmark
import pytest
from sounds import write_folder


@pytest.fixture(autouse=True)
def own_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("EARMARK_STORE", raising=False)


@pytest.fixture(scope="session")
def folder(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return write_folder(tmp_path_factory.mktemp("data") / "chirps")


@pytest.fixture(scope="session")
def model(folder: Path) -> earmark.Model:
    return earmark.train(folder)


@pytest.fixture(scope="session")
def detector(folder: Path) -> earmark.Model:
    return earmark.train(folder / "low", anomaly=True, false_alarm_rate=0.1)
