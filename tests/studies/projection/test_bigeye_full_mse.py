import numpy as np
import pytest
from scenarios import only_row

import mse_cli
from mse_cli.scenario.bundled import FOLDER

CONFIG = FOLDER / "bigeye_full_mse.yaml"
MODELS = ["low", "medium", "high"]
TESTS = ["poor_recruitment", "catchability_creep", "overcatch"]
FITTED = ["production_model", "production_model_schaefer"]


@pytest.fixture(scope="module")
def results():
    return mse_cli.run(mse_cli.load(CONFIG, {"replicates": 20, "output.sample": "all"}))


def test_the_history_ends_at_the_three_model_studys_start():
    def ssb_in_2009(config, overrides):
        ours = mse_cli.run(mse_cli.load(config, overrides | {"output.sample": 1}).only(["CF_0.4"]))
        where = {"year": 2009, "quantity": "ssb"}
        return [only_row(ours, "trajectories", operating_model=model, **where)["mean"] for model in MODELS]

    start = ssb_in_2009(FOLDER / "bigeye_three_om_as_described.yaml", {"replicates": 2000})
    assert ssb_in_2009(CONFIG, {"replicates": 2000}) == pytest.approx(start, rel=0.02)


@pytest.mark.parametrize("strategy", FITTED)
def test_over_99_percent_of_fits_converge(results, strategy):
    failed = results.tables["decisions"].column("failed", strategy=strategy)
    assert len(failed) > 1000 and np.mean(failed) < 0.01


def test_robustness_cases_are_reported_and_left_out_of_all(results):
    weights = {model.name: model.weight for model in results.scenario.operating_models}
    for strategy in results.scenario.strategies:
        records = results.tables["performance"].records(strategy=strategy.name, statistic="mean_catch")
        catch = {record["operating_model"]: record["value"] for record in records}
        assert list(catch) == ["all", *MODELS, *TESTS]
        weighted = np.average([catch[model] for model in MODELS], weights=[weights[model] for model in MODELS])
        assert catch["all"] == pytest.approx(weighted, rel=1e-12)


@pytest.mark.parametrize("case", TESTS)
def test_each_robustness_case_leaves_less_stock(results, case):
    where = {"strategy": "cpue_hockey_stick", "statistic": "mean_ssb_over_ssb_msy"}
    tested, medium = (only_row(results, "performance", operating_model=m, **where)["value"] for m in (case, "medium"))
    assert tested < medium


def test_the_fitted_estimates_are_set_beside_the_truth(results):
    assert set(results.tables["estimates"].column("strategy")) >= set(FITTED)
