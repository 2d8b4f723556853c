"""The folder that advice writes, and its sheet."""

import csv
import hashlib
import json

import pytest
from browsing import OVERFLOW, SMALLEST_POINTS, opened, settled
from scenarios import changed, history, small, strategy, write

NAME = "</script><b>x"
ESTIMATOR = {"model": "production", "index": {"survey": 2, "cpue": 1}, "process_sigma": 0.05}
RULE = strategy(
    "hockey_stick", NAME, estimator=ESTIMATOR, f="f_msy", ssb_trigger="0.4 * ssb0", limits={"max_rise": 0.2}
)
SCENARIO = small(
    {"years.last": 2030, "stock.initial.equilibrium_f": 0},
    replicates=20,
    history=history("f", [0.03 * min(year, 26 - year) for year in range(1, 21)]),
    errors={"recruitment": {"sigma": 0.2}},
    data={"indices": {name: {"of": "ssb", "error": {"sigma": 0.1}} for name in ("survey", "cpue")}},
    strategies=[RULE],
)


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.fixture(scope="module")
def folder(mse, tmp_path_factory):
    """A test, and advice on its first replicate's data with much to warn of."""
    folder = tmp_path_factory.mktemp("advice")
    assert mse("run", write(SCENARIO, folder), "--out", folder / "mse", "--no-report").exit_code == 0
    years = rows(folder / "mse/sample.csv")[:24]
    years[-1]["index_survey"], years[-1]["index_cpue"], years[5]["index_cpue"] = 3, "", 0
    lines = [f"{y['year']},{y['catch']},{y['index_survey']},{y['index_cpue']},7" for y in years]
    data = write("\n".join(["year,catch,survey,cpue,effort", *lines]), folder, "real.csv")
    other = write(changed(SCENARIO, {"strategies.0.f": "0.9 * f_msy", "max_f": 3}), folder, "other.yaml")
    result = mse("advise", other, "--data", data, "--tested", folder / "mse", "--out", folder / "out")
    assert result.exit_code == 0 and "Wrote the advice" in result.stdout
    return folder


def test_the_folder_has_the_decision_and_what_it_came_from(mse, folder):
    (advice,), record = rows(folder / "out/advice.csv"), json.loads((folder / "out/run.json").read_text())
    assert list(advice) == list(rows(folder / "mse/decisions.csv")[0]) and advice["year"] == "2025"
    for path in (folder / "real.csv", folder / "other.yaml", folder / "mse/run.json"):
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        assert record["inputs"][path.as_posix()] == digest and digest[:12] in (folder / "out/report.html").read_text()
    again = mse("advise", folder / "out/scenario.yaml", "--data", folder / "real.csv", "--out", folder / "again")
    assert again.exit_code == 0 and rows(folder / "again/advice.csv") == [advice]


def test_the_sheet_and_its_figures_are_rebuilt_from_the_folder(mse, folder):
    sheet = folder / "out/report.html"
    first = sheet.read_bytes()
    sheet.unlink()
    assert mse("report", folder / "out").exit_code == 0 and sheet.read_bytes() == first
    assert "advice_fit.svg, exceptional_circumstances.svg" in mse("plot", folder / "out", "--format", "svg").stdout


def test_a_failed_decision_is_written_but_not_as_advice(mse, folder, tmp_path):
    data = write("year,catch,survey,cpue\n2023,500,1,1\n2024,500,1,1", tmp_path, "real.csv")
    result = mse("advise", folder / "scenario.yaml", "--data", data, "--out", tmp_path / "out")
    assert result.exit_code == 1 and rows(tmp_path / "out/advice.csv")[0]["failed"] == "true"
    sheet = (tmp_path / "out/report.html").read_text()
    assert "There is no new advice" in sheet and "Advice for 2025" not in sheet


def pages(page):
    return page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n")


def test_the_sheet_fits_one_page_and_a_phone(browser, folder):
    (advice,), warnings = rows(folder / "out/advice.csv"), rows(folder / "out/advice_warnings.csv")
    outside = [r for r in rows(folder / "out/exceptional_circumstances.csv") if r["position"] in ("below", "above")]
    with opened(browser, folder / "out") as page:
        assert f"a TAC of {float(advice['tac']):,.1f} t" in page.inner_text(".card h3")
        assert page.inner_text(".kicker") == NAME
        assert page.locator(".warnings li").all_inner_texts() == [row["warning"] for row in warnings]
        assert len(warnings) >= 7 and page.locator('.mark-symbol [fill="#dd4b43"]').count() == len(outside) > 0
        assert pages(page) == 1
        page.set_viewport_size({"width": 703, "height": 1031})  # A4, less its margins
        page.emulate_media(media="print")
        assert page.evaluate(OVERFLOW) <= 0 and page.evaluate(SMALLEST_POINTS) >= 8
        page.emulate_media(media="screen")
        page.set_viewport_size({"width": 390, "height": 800})
        page.reload()
        assert settled(page).evaluate(OVERFLOW) <= 0 and page.evaluate(SMALLEST_POINTS) >= 8


def test_each_strategy_has_a_page(browser, mse, folder, tmp_path):
    scenario = write(changed(SCENARIO, strategies=[RULE, strategy("constant_f", f=0.2)]), tmp_path)
    assert mse("advise", scenario, "--data", folder / "real.csv", "--out", tmp_path / "out").exit_code == 0
    with opened(browser, tmp_path / "out") as page:
        assert pages(page) == 2 and "an F of 0.200" in page.locator(".card h3").last.inner_text()
