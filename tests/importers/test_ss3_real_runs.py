"""Real runs carried over whole, against the figures that Stock Synthesis itself gave."""

import shutil

import pytest

from mse_cli import import_assessment, load, run
from mse_cli.importers.ss3.report import Report

WITH_SD = {
    "ss3": "bothnian_herring io_albacore io_skipjack io_swordfish shortfin_mako simple_3.24 simple_small",
    "ss3_more": "adriatic_hake anglerfish chilean_hake iberian_sardine northern_hake simple_3.30.01 sr_env_block "
    "stoplight_parrotfish toothfish vendace vermilion_snapper w_baltic_cod",
}
WITHOUT_SD = (
    "black_sea_bass ewaa_example lorenzen platoons v_fore_mean v_herm v_hockey v_pope v_recdev3 v_ricker v_settle_age1 "
    "v_settle_july v_shepherd vermillion_F4 yft_4area_quarters"
)
UNCERTAIN = [f"{folder}/{name}" for folder, names in WITH_SD.items() for name in names.split()]
AT_MSY = {"MSY", "SSBmsy", "F/Fmsy"}
# What is past its bound, by the first word of its row. docs/stock-synthesis.md explains each.
EXCEPTIONS = {
    "io_skipjack": {"F/Fmsy"},
    "shortfin_mako": AT_MSY,
    "stoplight_parrotfish": AT_MSY,
    "v_hockey": AT_MSY,
    "v_pope": {"F"},
    "vendace": {"SSBmsy", "F/Fmsy"},
}


@pytest.mark.parametrize("name", UNCERTAIN + [f"ss3_more/{name}" for name in WITHOUT_SD.split()])
def test_benchmarks_ten_years_and_the_forecast(test_data, tmp_path, name):
    folder = test_data(f"data/{name}")
    last = Report(folder / "Report.sso.gz").series.last_year
    result = import_assessment("ss3", folder, tmp_path / "stock.yaml", from_year=last - 9, draws=False)
    gaps = {row[1]: abs(row[4]) for row in result.check.rows if row[4] is not None and " at its" not in row[1]}
    assert {"SSB0", f"SSB {last - 9} to {last}, at worst", "Fleets' catch, at worst", f"SSB {last + 1}"} <= set(gaps)
    assert {"MSY", f"F/Fmsy {last}"} <= set(gaps) or {"Yield at the proxy", f"F/Fproxy {last}"} <= set(gaps)
    forecast = [f"SSB {last + ahead}" for ahead in range(1, 6)]
    past = {quantity.split()[0] for quantity, gap in gaps.items() if gap > (1 if quantity in forecast else 0.5)}
    assert past == EXCEPTIONS.get(folder.name, set())
    assert bool(result.warnings) == bool(past)


@pytest.mark.parametrize("name", UNCERTAIN)
def test_the_spread_of_ssb_and_depletion(test_data, tmp_path, name):
    rows = import_assessment("ss3", test_data(f"data/{name}"), tmp_path / "stock.yaml").check.rows
    assert [row[4] for row in rows if row[1].startswith("CV of")] == pytest.approx([0, 0], abs=15)


def test_quarters_as_calendar_years(test_data, tmp_path):
    folder = test_data("data/ss3_more/yft_4area_quarters")
    result = import_assessment("ss3", folder, tmp_path / "stock.yaml", steps_per_year=4, last_year=2015)
    assert {"MSY", "F/Fmsy 2015", "SSB 2020"} <= set(result.check.column("quantity"))
    assert max(map(abs, result.check.column("difference_%"))) < 0.05


def test_a_job_extends_the_swordfish(test_data, tmp_path):
    import_assessment("ss3", test_data("data/ss3/io_swordfish"), tmp_path / "swo.yaml")
    shutil.copy(test_data("cases/swordfish-job/job.yaml"), tmp_path)
    scenario = load(tmp_path / "job.yaml", {"replicates": 2, "years.last": 2038})
    index = scenario.operating_models[0].data.indices["UJPLL_NW"]
    assert (index.q, index.unit, index.time) == (pytest.approx(0.000852303 / 1000), "numbers", 0.5)
    assert set(run(scenario).tables["trajectories"].column("strategy")) == {"CPUE", "Model", "Constant"}
