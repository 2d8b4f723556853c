"""The report in headless Chromium, opened from a file with every other request blocked."""

import csv
import re
from itertools import combinations
from pathlib import Path

import pytest
import yaml
from browsing import OVERFLOW, SMALLEST_POINTS, opened, settled
from scenarios import CONFIGS, NOISE, TWO_FLEETS, small, strategy, write

MARKUP = "</script><b>x"
AWKWARD = [MARKUP, "a.b[0] 'q' \"r\" \\", "__proto__", "constructor"]
LABELLED = ("strategies", "operating_models")
RICH = small(
    {"errors": NOISE, "data": {"ssb": {1999: 5000, 2000: 4500}, "catch": {1999: 700, 2000: 650}}},
    replicates=40,
    fleets=TWO_FLEETS,
    operating_models=[
        {"name": "low", "stock": {"recruitment": {"steepness": 0.5}}},
        {"name": "high", "weight": 3},
        {"name": "poor", "weight": 0, "stock": {"recruitment": {"r0": 600_000}}},
    ],
    strategies=[
        strategy("constant_f", "light", f=0.1),
        strategy("constant_f", "heavy", f=0.6),
        strategy("hockey_stick", "ramp", f="f_msy", ssb_limit="0.1 * ssb0", ssb_trigger="0.4 * ssb0"),
    ],
    statistics=["mean_catch", "aav", "p_green"],
    kobe={"periods": [[2006, 2010]], "statistics": ["mean_catch"]},
    selection={
        "require": [{"statistic": "p_green", "at_least": 0.3}],
        "rank_by": [{"statistic": "mean_catch", "prefer": "high"}],
    },
)
# Each drawn mark's row, with the key of the panel that it stands in.
MARKS = """figure => [...figure.querySelectorAll('.role-mark > *')].flatMap(({__data__: first}) =>
    ['line', 'area'].includes(first.mark.marktype) ? first.mark.items : [first]
).map(({datum, mark}) => ({
    row: Object.fromEntries(Object.entries(datum).filter(([, value]) => !Array.isArray(value))),
    panel: mark.group.datum?.panel ?? mark.group.datum?.family ?? mark.group.datum?.single ?? null,
    by: ['panel', 'family', 'single'].find(key => key in (mark.group.datum ?? {})) ?? null,
}))"""


@pytest.fixture(scope="module")
def rich(mse, tmp_path_factory):
    return run(mse, RICH, tmp_path_factory.mktemp("rich"))


def run(mse, scenario, folder, command="run"):
    path = scenario if isinstance(scenario, Path) else write(scenario, folder)
    result = mse(command, path, "--out", folder / "out")
    assert result.exit_code == 0, result.stderr
    return folder / "out"


def marks(page, name):
    return page.locator(f'[data-figure="{name}"]').evaluate(MARKS)


def drawn_figures(page):
    """The figures' names, once each is seen to have marks, and each panel only its own."""
    names = page.locator("figure").evaluate_all("all => all.map(figure => figure.dataset.figure)")
    for name in names:
        found = marks(page, name)
        assert len(found) > 1, name
        assert [m for m in found if m["by"] in m["row"] and m["row"][m["by"]] != m["panel"]] == [], name
        assert "NaN" not in page.locator(f'[data-figure="{name}"] .chart').inner_html(), name
    return set(names)


def cells(page, name):
    rows = page.locator(f'[data-table="{name}"]:visible tbody tr:visible')
    return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(cell => cell.textContent))")


def table(folder, name, **where):
    with (folder / f"{name}.csv").open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if where.items() <= row.items()]


def agrees(text, value, is_chance=False):
    """Whether the text is the value, to the last digit shown."""
    number = text.replace(",", "").replace("−", "-").removesuffix("%")
    value = float(value) * (100 if text.endswith("%") and is_chance else 1)
    return abs(float(number) - float(value)) <= 0.500001 * 10 ** -len(number.partition(".")[2])


def test_every_figure_of_a_projection_draws(browser, rich):
    with opened(browser, rich) as page:
        assert drawn_figures(page) == {
            *("trade_off", "box_plots", "kobe_summary", "kobe_shares", "kobe_plot", "ssb", "catch", "f"),
            *("ssb_by_family", "catch_by_family", "ssb_by_model", "catch_by_model", "estimates_ssb"),
            *("summary_trade_off", "summary_ssb", "summary_catch"),
            *("rules", "past", "productivity", "at_age", "selectivity"),
        }


@pytest.mark.parametrize(
    ("config", "expected"),
    [
        ("albacore_chang2001", "acceptable_region isopleths_mean isopleths_p_positive histogram narrowing"),
        ("catch_only_example", "kobe_plot catches"),
    ],
)
def test_every_figure_of_the_other_studies_draws(browser, mse, tmp_path, config, expected):
    with opened(browser, run(mse, CONFIGS / f"{config}.yaml", tmp_path)) as page:
        assert drawn_figures(page) == set(expected.split())


def test_the_numbers_are_those_of_the_csv_files_in_every_model(browser, rich):
    with opened(browser, rich) as page:
        for position, model in enumerate(["all", "low", "high", "poor"]):
            page.select_option("#model", str(position))
            settled(page)
            assert len(cells(page, "performance")) == len(cells(page, "kobe green")) == 3
            for name, _, *shown in cells(page, "performance"):
                rows = table(rich, "performance", operating_model=model, strategy=name)
                assert all(
                    agrees(text, row["value"], row["statistic"] == "p_green")
                    for text, row in zip(shown, rows, strict=True)
                )
            for name, *shown in cells(page, "kobe green"):
                rows = table(rich, "kobe_matrix", operating_model=model, strategy=name, objective="green")
                assert shown == [f"{100 * float(row['probability']):.0f}" for row in rows]
            drawn = {(m["row"]["item"], m["row"]["year"]): m["row"] for m in marks(page, "ssb") if "p50" in m["row"]}
            rows = table(rich, "trajectories", operating_model=model, quantity="ssb_over_ssb_msy")
            assert len(drawn) == len(rows) == 30
            for row, band in ((row, band) for row in rows for band in ("p05", "p25", "p50", "p75", "p95")):
                assert drawn[row["strategy"], int(row["year"])][band] == pytest.approx(float(row[band]), abs=6e-4)


def test_filters_sorting_and_axes(browser, rich):
    with opened(browser, rich) as page:
        summary = table(rich, "summary")
        page.click('[data-table="performance"]:visible th:has-text("Mean catch")')
        by_catch = [row["strategy"] for row in sorted(summary, key=lambda row: -float(row["mean_catch"]))]
        assert [row[0] for row in cells(page, "performance")] == by_catch != [r["strategy"] for r in summary]

        page.select_option('[data-figure="trade_off"] [name=y_axis]', label="AAV")
        heights = {m["row"]["item"]: m["row"]["y"] for m in marks(settled(page), "trade_off")}
        assert heights == pytest.approx({row["strategy"]: float(row["aav"]) for row in summary}, rel=1e-5)
        assert "AAV (%), lower is better" in page.locator('[data-figure="trade_off"] .chart').text_content()

        page.click("#picker summary")
        page.locator("#picker").get_by_label("heavy").uncheck()
        settled(page)
        assert [row[0] for row in cells(page, "kobe green")] == ["light", "ramp"]
        for name in ("trade_off", "box_plots", "ssb", "kobe_plot", "catch_by_model", "rules"):
            assert {m["row"].get("item") for m in marks(page, name)} - {None} == {"light", "ramp"}
        page.click("[data-pick=chosen]")
        assert [row[0] for row in cells(page, "performance")] == [
            table(rich, "selection", chosen="true")[0]["strategy"]
        ]
        page.click("[data-pick=none]")
        assert "nothing to draw" in settled(page).locator('[data-figure="ssb"]').text_content()


def test_filters_by_factor_and_statistic(browser, mse, tmp_path):
    grid = {"stock.recruitment.steepness": [0.5, 0.9], "stock.natural_mortality": [0.2, 0.3]}
    models = [{"name": "{steepness} {natural_mortality}", "grid": grid}]
    folder = run(mse, small(operating_models=models, statistics=["mean_catch", "mean_ssb"]), tmp_path)
    with opened(browser, folder) as page:
        page.click("#members summary")
        page.locator("#members .levels").get_by_label("0.5").uncheck()
        rows = table(folder, "performance", statistic="mean_catch")
        picked = [float(row["value"]) for row in rows if row["operating_model"].startswith("0.9")]
        assert agrees(cells(page, "performance")[0][1], sum(picked) / 2)
        assert [row[0] for row in cells(page, "each mean_catch")] == ["0.9 0.2", "0.9 0.3"]
        page.click("#measures summary")
        page.locator("#measures").get_by_label("Mean catch").uncheck()
        assert page.locator('[data-table="performance"]:visible td:visible').count() == 2
        settled(page)


def test_means_follow_the_picked_models_and_the_rest_says_that_it_does_not(browser, mse, tmp_path):
    models = [{"name": f"h{h}", "weight": h, "stock": {"recruitment": {"steepness": h}}} for h in (0.4, 0.5, 0.9)]
    folder = run(mse, RICH | {"operating_models": models}, tmp_path)

    def pooled(name, column, **where):
        values = {row["operating_model"]: float(row[column]) for row in table(folder, name, strategy="ramp", **where)}
        mean = (0.5 * values["h0.5"] + 0.9 * values["h0.9"]) / 1.4
        assert abs(mean / values["all"] - 1) > 0.02
        return mean

    def tag(name):
        return page.locator(f':is([data-figure="{name}"], [data-table="{name}"]):visible .tag').text_content()

    with opened(browser, folder) as page:
        page.click("#members summary")
        page.locator("#members").get_by_label("h0.4").uncheck()
        catch = pooled("performance", "value", statistic="mean_catch")
        green = pooled("kobe_matrix", "probability", objective="green", first_year="2010")
        assert agrees(cells(page, "performance")[2][2], catch) and agrees(cells(page, "kobe green")[2][10], 100 * green)
        points = {m["row"]["item"]: m["row"]["x"] for m in marks(settled(page), "trade_off")}
        assert points["ramp"] == pytest.approx(catch, rel=1e-5)
        shares = {(r["item"], r["year"], r["key"]): r["share"] for m in marks(page, "kobe_shares") if (r := m["row"])}
        assert shares["ramp", 2010, "green"] == pytest.approx(green, abs=1e-3)
        assert {tag(name) for name in ("performance", "trade_off", "kobe green")} == {"2 picked models, weighted"}
        assert tag("ssb") == tag("differences") == "All models, weighted: not filtered"
        page.locator("#members").get_by_label("h0.5").uncheck()
        assert tag("ssb") == "h0.9" and {m["row"].get("model", 3) for m in marks(settled(page), "ssb")} == {3}


def test_labels_stand_for_names_and_the_summary_hides_no_line(browser, mse, tmp_path):
    labelled = {key: [one | {"label": f"The {one['name'].upper()}"} for one in RICH[key]] for key in LABELLED}
    with opened(browser, run(mse, RICH | labelled, tmp_path)) as page:
        names = page.locator("figure, .grid:not([data-table=models], :has(th:text-is('Family'))), .card, .bar")
        words = " ".join(
            names.evaluate_all("all => all.map(one => one.innerText + one.querySelector('svg')?.textContent)")
        )
        assert "The HEAVY" in words and "The POOR" in words and not re.findall("heavy|ramp|poor", words)
        summary = page.locator('[data-figure="summary_ssb"]')
        assert "Target: SSBmsy" in "".join(summary.locator(".role-legend").all_text_contents())
        assert summary.locator(".role-mark text").count() == 0
        assert 30 in {mark["row"]["y_required"] for mark in marks(page, "summary_trade_off")}


def test_the_layout_fits_a_phone_and_a_printed_page(browser, mse, tmp_path):
    folder = run(mse, RICH | {"statistics": ["iotc"]}, tmp_path)
    with opened(browser, folder) as page:
        page.set_viewport_size({"width": 703, "height": 1031})  # A4, less its margins
        page.emulate_media(media="print")
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert page.locator(".piece").count() > 1
        assert page.evaluate(OVERFLOW) <= 0 and page.evaluate(SMALLEST_POINTS) >= 8
        page.evaluate("dispatchEvent(new Event('afterprint'))")
        page.add_style_tag(content="main { display: none }")
        assert page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") == 2
        page.emulate_media(media="screen")
        page.set_viewport_size({"width": 390, "height": 800})
        page.reload()
        assert settled(page).evaluate(OVERFLOW) <= 0 and page.evaluate(SMALLEST_POINTS) >= 8


def test_the_labels_of_25_strategies_do_not_touch(browser, mse, tmp_path):
    grid = {"name": "F of {f}", "rule": "constant_f", "grid": {"f": [round(0.2 + n**2 / 2000, 4) for n in range(25)]}}
    scenario = small(strategies=[grid], statistics=["mean_catch", "mean_ssb"], errors=NOISE, replicates=10)
    with opened(browser, run(mse, scenario, tmp_path)) as page:
        for name in ("trade_off", "kobe_summary", "ssb_by_family"):
            labels = page.locator(f'[data-figure="{name}"] .role-mark text:not([stroke])')
            boxes = labels.evaluate_all("all => all.map(text => text.getBoundingClientRect().toJSON())")
            assert len(boxes) == 25
            for a, b in combinations(boxes, 2):
                gaps = (
                    max(a[low], b[low]) - min(a[high], b[high]) for low, high in (("left", "right"), ("top", "bottom"))
                )
                assert max(gaps) > -0.5, name
        assert len({m["row"]["colour"] for m in marks(page, "trade_off")}) == 25


def test_names_stay_text(browser, mse, tmp_path):
    scenario = small(
        title=MARKUP,
        notes=[MARKUP],
        replicates=5,
        errors=NOISE,
        fleets={name: {"selectivity": 1, "share": 0.25} for name in AWKWARD},
        operating_models=[{"name": name} for name in AWKWARD],
        strategies=[strategy("constant_f", name, family=name, f=0.1 * (n + 1)) for n, name in enumerate(AWKWARD)],
        statistics=[{"name": name, "of": "catch", "prefer": "high"} for name in AWKWARD],
        selection={"rank_by": [{"statistic": MARKUP, "prefer": "low"}]},
    )
    with opened(browser, run(mse, scenario, tmp_path)) as page:
        assert page.title() == page.text_content("h1") == MARKUP
        assert page.text_content(".lead h3") == f"{MARKUP} ranks first on these criteria."
        assert [row[0] for row in cells(page, "performance")] == AWKWARD
        assert page.locator("#model option").all_text_contents()[1:] == AWKWARD
        drawn_figures(page)
        for name in ("trade_off", "box_plots", "kobe_summary", "ssb", "ssb_by_family", "ssb_by_model", "selectivity"):
            assert set(AWKWARD) <= set(page.locator(f'[data-figure="{name}"] svg text').all_text_contents()), name
        page.locator('[data-figure="trade_off"] .role-mark.mark-symbol path').first.hover()
        assert MARKUP in page.text_content("#vg-tooltip-element")
        assert page.locator("b").count() == 0


def test_a_point_of_the_front_can_be_taken_as_a_strategy(browser, mse, tmp_path):
    search = {
        "vary": [{"strategy": "steady", "ranges": {"f": [0.05, 0.5]}}],
        "objectives": [{"statistic": "mean_catch", "prefer": "high"}, {"statistic": "mean_ssb", "prefer": "high"}],
        "candidates": 16,
    }
    folder = run(mse, small(statistics=["mean_catch", "mean_ssb"], search=search), tmp_path, "search")
    with opened(browser, folder) as page:
        assert "front" in drawn_figures(page)
        points = page.locator('[data-figure="front"] .role-mark.mark-symbol path')
        assert points.count() == len(table(folder, "front"))
        assert "steady" in page.locator('[data-figure="front"] svg text').all_text_contents()
        points.first.dispatch_event("click")
        (taken,) = yaml.safe_load(page.text_content("output"))
    (tmp_path / "again").mkdir()
    again = run(mse, small(statistics=["mean_catch"], strategies=[taken]), tmp_path / "again")
    found = table(folder, "front", strategy=taken["name"])[0]
    assert float(table(again, "summary")[0]["mean_catch"]) == pytest.approx(float(found["mean_catch"]))
