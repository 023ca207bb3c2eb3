"""The round from detections, through the page in a browser, to a better model."""

import csv
import shutil
import time
from pathlib import Path

import earmark
import pytest
from selenium import webdriver
from selenium.webdriver.common.keys import Keys
from sounds import song, write_folder, write_wav


def review(page: Path, keys: list[str]) -> Path:
    driver = shutil.which("chromedriver")
    if driver is None:
        pytest.skip("chromium and chromedriver are not installed")
    options = webdriver.ChromeOptions()
    for flag in [
        "--headless",
        "--no-sandbox",
        "--disable-dev-shm-usage",
        "--disable-background-networking",
        "--disable-component-update",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
    ]:
        options.add_argument(flag)
    folder = page.resolve().parent
    options.add_experimental_option(
        "prefs", {"download.default_directory": str(folder)}
    )
    # With the driver's path given, Selenium neither downloads one nor sends statistics.
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        browser.get(page.resolve().as_uri())
        webdriver.ActionChains(browser).send_keys(*keys).perform()
        for _ in range(200):
            if (folder / "verdicts.csv").exists():
                break
            time.sleep(0.1)
    return folder / "verdicts.csv"


def test_verdicts_from_the_page_teach_the_next_model() -> None:
    clips = write_folder(Path("clips"))
    night = write_wav(Path("night.wav"), song(["low"] * 4 + ["high"] * 4))
    model = earmark.train(clips)
    counts = model.survey(night, report="page.html", clips="cut", count="day")
    heard = {row["label"]: row["count"] for row in counts if row["count"]}
    assert heard.keys() == {"high", "low"} and heard["low"] == 4
    assert heard == {
        cut.name: len(list(cut.iterdir())) for cut in Path("cut").iterdir()
    }

    verdicts = review(
        Path("page.html"), ["j", " ", "y", "n", "l", "middle", Keys.ENTER, "s"]
    )
    rows = list(csv.DictReader(verdicts.read_text().splitlines()))
    assert [row["verdict"] for row in rows] == ["right", "wrong", "wrong", "right"]
    assert (rows[3]["label"], rows[3]["start"]) == ("middle", rows[2]["start"])

    with pytest.warns(UserWarning, match="only one example"):
        taught = earmark.train(clips, verdicts=verdicts)
    assert (
        taught.evaluation.summary["examples"]
        == model.evaluation.summary["examples"] + 2
    )
