import html
import re

import pytest
import vl_convert
from scenarios import CONFIGS, NOISE, only_row, run, small, strategy, write

from mse_cli.output.report import library
from mse_cli.output.report import page as report
from mse_cli.studies.saving import fresh_report

BY_CATCH = [{"statistic": "mean_catch", "prefer": "high"}]
QUOTAS = [strategy("constant_catch", f"q{catch}", catch=catch) for catch in (100, 300, 500)]


def page(**changes):
    return fresh_report(run(small(**changes))).decode()


def words_of(text, number):
    section = text[text.index(f'<section id="section-{number}"') :].partition("</section>")[0]
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", section)).split())


def opening(text):
    """The words of the analyst's first section."""
    return words_of(text, 2).removeprefix("In detail ")


@pytest.mark.parametrize("config", ["bigeye_tong2013_sensitivity", "albacore_chang2001", "catch_only_example"])
def test_report_rebuilds_the_bytes_that_run_wrote(mse, tmp_path, config):
    assert mse("run", CONFIGS / f"{config}.yaml", "--out", tmp_path).exit_code == 0
    written = (tmp_path / "report.html").read_bytes()
    (tmp_path / "report.html").unlink()
    assert mse("report", tmp_path).exit_code == 0
    assert (tmp_path / "report.html").read_bytes() == written
    assert len(written) < 8e6


def test_no_report_removes_an_earlier_one(mse, tmp_path):
    path, folder = write(small(), tmp_path), tmp_path / "out"
    mse("run", path, "--out", folder, "--no-report")
    mse("report", folder)
    assert (folder / "report.html").exists()
    mse("run", path, "--out", folder, "--no-report")
    assert not (folder / "report.html").exists()


def test_an_edited_table_or_another_folder_is_refused(mse, tmp_path):
    mse("run", write(small(), tmp_path), "--out", tmp_path / "out", "--no-report")
    (tmp_path / "out/performance.csv").write_text("strategy\nsteady\n")
    for folder, words in ((tmp_path / "out", "performance.csv  This file has been changed"), (tmp_path, "no run.json")):
        result = mse("report", folder)
        assert result.exit_code == 2
        assert words in result.stderr


def test_the_opening_gives_the_choice_and_its_cost():
    selection = {"require": [{"statistic": "mean_catch", "below": 400}], "rank_by": BY_CATCH}
    text = opening(page(strategies=QUOTAS, statistics=["mean_catch", "mean_ssb"], selection=selection))
    assert text.startswith(
        "q300 ranks first on these criteria. Required Mean catch < 400 t. Met by 2 of 3 strategies: q100 and q300."
    )
    assert re.search(
        r"Against q100, ranked 2 Better: mean catch 200.0 t higher. Worse: mean SSB [\d,.]+ t lower.", text
    )
    assert "Ruled out q500 has mean catch 500.0 t" in text


def test_the_opening_gives_chances_in_percent_and_a_miss_in_the_worst_model():
    results = run(
        small(
            strategies=QUOTAS[2:],
            errors=NOISE,
            replicates=20,
            operating_models=[{"name": "base"}, {"name": "poor", "weight": 0, "stock": {"recruitment": {"r0": 3e5}}}],
            statistics=["mean_catch", "p_green"],
            selection={"require": [{"statistic": "p_green", "at_least": 0.6}], "rank_by": BY_CATCH},
        )
    )
    text = opening(fresh_report(results).decode())
    poor = only_row(results, "performance", operating_model="poor", statistic="p_green")["value"]
    assert text.startswith("q500 ranks first on these criteria. Required P(green) ≥ 60%.")
    assert "Rule Constant catch (catch: 500.0)." in text
    assert f"P(green) {100 * poor:.3g}% in the model poor (robustness test), which misses the requirement." in text
    assert text.count("misses the requirement") == 1


def test_managers_hear_of_models_that_were_not_refitted_and_of_a_stock_that_is_taken_as_known():
    refit, known = "were not fitted to the data again", "present size is treated as known, so the risks"
    assert not any(words in words_of(page(), 1) for words in (refit, known))
    changed = small({"stock.fitted_with": {"steepness": 0.31}}, notes=["The stock's size is treated as known."])
    assert all(words in words_of(fresh_report(run(changed)).decode(), 1) for words in (refit, known))


def test_managers_hear_of_a_robustness_test_that_is_worse_than_the_tuning_target():
    tests = [
        {"name": name, "weight": 0, "stock": {"recruitment": {"r0": r0}}} for name, r0 in (("poor", 3e5), ("rich", 9e6))
    ]
    goal = {"strategy": "q500", "parameter": "catch", "range": [50, 1500], "statistic": "p_green", "target": 0.6}
    scenario = small(strategies=QUOTAS[2:], errors=NOISE, replicates=20, tuning=[goal])
    text = words_of(
        fresh_report(
            run(scenario | {"operating_models": [{"name": "base"}, *tests], "statistics": ["p_green"]})
        ).decode(),
        1,
    )
    assert "The result is worse than the tuning target for q500 in the robustness test “poor”." in text


def test_regret_is_in_the_table():
    models = [{"name": "base"}, {"name": "rich", "stock": {"recruitment": {"r0": 2e6}}}]
    text = page(strategies=QUOTAS, statistics=["mean_catch"], operating_models=models)
    assert re.findall(r"\n(regret [\d.]+)</td>", text) == ["regret 400.0", "regret 200.0"]


def test_the_opening_of_a_search_names_a_rule_that_beats_ours(mse, tmp_path):
    search = {
        "vary": [{"strategy": "q100", "ranges": {"catch": [100, 500]}}],
        "objectives": ["mean_catch"],
        "constraints": [{"statistic": "mean_catch", "at_most": 400}],
        "candidates": 16,
    }
    scenario = small(strategies=QUOTAS[::2], statistics=["mean_ssb"], search=search)
    mse("search", write(scenario, tmp_path), "--out", tmp_path / "out")
    text = opening((tmp_path / "out/report.html").read_text(encoding="utf-8"))
    assert re.search(r"q100 q100_\d+ is as good or better on every objective: mean catch 3.* t against 100.0 t", text)
    assert "q500 Misses a requirement, with mean catch 500.0 t." in text


def test_the_opening_names_ties():
    twins = [strategy("constant_f", name, f=0.2) for name in ("one", "two")]
    text = opening(page(strategies=twins, errors=NOISE, replicates=20, selection={"rank_by": BY_CATCH}))
    assert text.startswith("one ranks first on these criteria, but is tied with two.")


def test_the_opening_says_when_nothing_qualifies():
    selection = {"require": [{"statistic": "mean_catch", "above": "2 * msy"}], "rank_by": BY_CATCH}
    text = opening(page(strategies=QUOTAS, selection=selection))
    assert text.startswith("No strategy meets the requirements.")
    assert "q500 Misses with mean catch 500.0 t." in text


def test_without_a_selection_the_opening_names_the_leaders():
    text = opening(page(strategies=QUOTAS, statistics=["mean_catch", "mean_ssb"]))
    assert text.startswith("None of the 3 strategies is best on everything.")
    assert "Mean catch (t) q500 500.0 100.0 q100 Mean SSB (t) q100" in text
    assert opening(page(strategies=QUOTAS, statistics=["mean_catch"])).startswith("q500 is best")


def test_a_tuning_is_shown(mse, tmp_path):
    goal = {"strategy": "q100", "parameter": "catch", "range": [50, 400], "statistic": "mean_catch", "target": 225}
    mse("tune", write(small(strategies=QUOTAS, tuning=[goal]), tmp_path), "--out", tmp_path / "out")
    text = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "q100 catch = 225, for a target mean catch of 225.0 t" in opening(text)
    assert 'data-table="tuning"' in text


def test_the_summary_uses_labels_and_gives_caveats_before_the_ranking():
    slow = {"limits": {"max_fall": 0.01}, "timing": {"previous_tac": 500}, "label": "Slow cut"}
    strategies = [strategy("constant_catch", "q1", catch=100, **slow), QUOTAS[0] | {"description": "A small quota."}]
    text = words_of(page(strategies=strategies, statistics=["iotc"], selection={"rank_by": BY_CATCH}), 1)
    assert "Ranked by the highest average catch in 2001–2010." in text
    assert "Slow cut. Keeps the catch constant. The TAC can fall by at most 1%. q100. A small quota." in text
    caveat = "Under Slow cut, the limits on the TAC override the rule in 100% of decisions."
    assert text.index(caveat) < text.index("Slow cut ranks first on these criteria.")
    assert text.partition("Results")[2].count("2001–2010") == 6
    assert "catch:" not in text


def test_fleets_have_their_own_table_and_a_survey_no_catch():
    text = page(statistics=["iotc"], fleets={"trawl": {"selectivity": 1}, "survey": {"selectivity": 1, "share": 0}})

    def table(name):
        return text.partition(f' data-table="{name}"')[2].partition("</table>")[0]

    assert "Mean catch" in table("performance") and "trawl" not in table("performance")
    assert "trawl" in table("fleets mean_catch") and "survey" not in table("fleets mean_catch")


def test_a_run_of_tuned_yaml_says_what_was_tuned_and_that_it_lies_on_a_plateau(mse, tmp_path):
    capped = strategy("constant_catch", "q", catch=100, limits={"cap": 200})
    goal = {"strategy": "q", "parameter": "catch", "range": [40, 840], "statistic": "mean_catch", "target": 198}
    scenario = write(small(strategies=[capped], tuning=[goal]), tmp_path)
    assert "lies on a plateau" in mse("tune", scenario, "--out", tmp_path / "out", "--no-report").stderr

    def summary(*options):
        mse("run", tmp_path / "out/tuned.yaml", "--out", tmp_path / "again", *options)
        return words_of((tmp_path / "again/report.html").read_text(encoding="utf-8"), 1)

    assert "was tuned to this" in (text := summary()) and "does not determine the tuning of q" in text
    changed = summary("--set", "strategies.q.catch=150")
    assert "was tuned" not in changed and "target is not met in this run by q" in changed


def test_managers_are_told_first_that_nothing_qualifies():
    selection = {"require": [{"statistic": "mean_catch", "at_least": 600}], "rank_by": BY_CATCH}
    text = words_of(page(strategies=QUOTAS, selection=selection), 1)
    assert text.startswith("No strategy meets the requirements. The average catch in 2001–2010 must be at least 600 t.")
    assert "The nearest result is 500.0 t. So none is ranked." in text and "another order" not in text


def test_a_target_that_was_only_neared_is_not_called_tuned_even_in_a_later_run(mse, tmp_path):
    goal = {"strategy": "q100", "parameter": "catch", "range": [50, 900], "statistic": "p_green", "target": 0.55}
    mse("tune", write(small(strategies=QUOTAS[:1], tuning=[goal]), tmp_path), "--out", tmp_path / "out")
    mse("run", tmp_path / "out/tuned.yaml", "--out", tmp_path / "again")
    for folder in ("out", "again"):
        text = words_of((tmp_path / folder / "report.html").read_text(encoding="utf-8"), 1)
        assert "q100 could only be tuned near to it." in text and "was tuned to this" not in text
        assert text.index("the nearest setting was taken") < text.index("Results")


def test_the_bundled_libraries_are_credited():
    assert "Vega, Vega-Lite and Vega-Embed, © University of Washington" in page()


def test_size_does_not_follow_the_replicates():
    few, many = (len(page(errors=NOISE, replicates=count)) for count in (100, 3000))
    assert many < few + 2000


def test_a_large_run_keeps_the_chosen_and_says_what_is_left_out():
    grid = {"name": "q{catch}", "rule": "constant_catch", "grid": {"catch": list(range(1, 61))}}
    models = [{"name": f"m{number}"} for number in range(20)]
    text = page(strategies=[grid], operating_models=models, selection={"rank_by": BY_CATCH})
    assert "Only the best ranked 30 of 60 strategies" in opening(text)
    assert "Only the first 16 of 20 operating models" in opening(text)
    assert "> q60</label>" in text
    assert "> q1</label>" not in text
    assert ">q1</td>" in text


def test_a_report_that_is_too_large_is_cut_until_it_fits(monkeypatch):
    monkeypatch.setattr(report, "MOST_BYTES", len(page(strategies=QUOTAS).encode()) - 1)
    text = page(strategies=QUOTAS)
    assert len(text.encode()) <= report.MOST_BYTES
    assert "Only the first 2 of 3 strategies" in opening(text)


def test_the_library_is_cached_and_a_damaged_or_barred_cache_is_harmless(tmp_path, monkeypatch):
    made, load = [], library.chart_library.__wrapped__
    monkeypatch.setattr(vl_convert, "javascript_bundle", lambda: made.append(1) or "script")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert (load(), load(), len(made)) == ("script", "script", 1)
    (cached,) = tmp_path.glob("*/*")
    cached.write_bytes(cached.read_bytes()[:-1])
    assert (load(), len(made)) == ("script", 2)
    monkeypatch.setenv("XDG_CACHE_HOME", str(cached))
    assert load() == "script"
