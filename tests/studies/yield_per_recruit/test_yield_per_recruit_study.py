import numpy as np
import pytest
import yaml
from scenarios import CONFIGS
from scipy import stats

from mse_cli.files.problems import InputError
from mse_cli.simulation.execution import Execution
from mse_cli.studies import yield_per_recruit as study
from mse_cli.studies.kinds import load_scenario
from mse_cli.studies.yield_per_recruit.draws import draw
from mse_cli.studies.yield_per_recruit.equations import percent_change

ALBACORE = CONFIGS / "albacore_chang2001.yaml"
COARSE = {"changes.delta_e.step": "0.1", "changes.delta_c.step": "0.1"}
FIXED = {"distributions": "[{name: known, c: 0.27, e: 0.7, m_over_k: 2}]"}


def tables(overrides):
    return study.run(load_scenario(ALBACORE, overrides), Execution()).tables


@pytest.fixture(scope="module")
def albacore():
    return tables({})


@pytest.fixture(scope="module")
def large_sample():
    return tables(COARSE | {"replicates": "200000"})


@pytest.mark.parametrize(
    ("distribution", "delta_e", "delta_c", "mean", "sd", "p_positive", "p_infeasible"),
    [
        ("triangular", 0.1, 0.0, -10.05, 7.54, 0.083, 0),
        ("triangular", 0.1, 0.2, 35.4, 19.5, 0.980, 0),
        ("uniform", 0.1, 0.2, 31.1, 27.2, 0.902, 0),
        ("triangular", 0.2, 0.3, 37.0, 27.4, 0.907, 0.068),
    ],
)
def test_large_sample_values_of_an_independent_reading(
    large_sample, distribution, delta_e, delta_c, mean, sd, p_positive, p_infeasible
):
    (row,) = large_sample["yield_change"].records(distribution=distribution, delta_e=delta_e, delta_c=delta_c)
    assert (row["mean"], row["sd"]) == pytest.approx((mean, sd), abs=0.01 * sd)  # 4.5 standard errors
    assert (row["p_positive"], row["p_infeasible"]) == pytest.approx((p_positive, p_infeasible), abs=0.003)


def test_triangular_inputs_have_a_region_and_uniform_ones_only_relaxed_regions(albacore):
    assert len(albacore["yield_change"].rows) == 2 * 61 * 61
    (region,) = albacore["acceptable_region"].records(distribution="triangular", criteria="main")
    extent = [region[f"delta_{name}_{end}"] for name in "ec" for end in ("low", "high")]
    assert extent == pytest.approx([0.02, 0.18, 0.16, 0.26], abs=0.025)
    assert region["cells"] == sum(albacore["yield_change"].column("acceptable"))
    main, *relaxed = albacore["acceptable_region"].column("cells", distribution="uniform")
    assert main == 0
    assert all(relaxed)
    assert dict(study.headline(albacore))["Acceptable changes: uniform"].startswith("No change")


def test_the_batched_grid_equals_plain_statistics_of_each_cell(albacore):
    draws = draw(load_scenario(ALBACORE).distributions[1], 4000, 1)
    for row in albacore["yield_change"].records(distribution="uniform")[::97]:
        change = percent_change(**draws, delta_e=row["delta_e"], delta_c=row["delta_c"])
        kept = change[np.isfinite(change)]
        plain = [kept.mean(), kept.std(ddof=1), np.mean(kept > 0), 1 - kept.size / 4000]
        assert [row[key] for key in ("mean", "sd", "p_positive", "p_infeasible")] == pytest.approx(plain)


def test_advice_as_length_and_f(albacore):
    current, best, *_ = albacore["advice"].records(distribution="triangular", criteria="main")
    assert (current["f"], current["length_at_first_capture"]) == pytest.approx((0.4675, 45.198))
    assert best["f"] / (best["f"] + 0.22) == pytest.approx(0.68 + best["delta_e"])
    assert best["mean"] == max(albacore["yield_change"].column("mean", acceptable=True))
    without = tables(COARSE | {"natural_mortality": "null"})
    assert set(without["advice"].column("f")) == {None}


def test_histogram_holds_every_draw_and_has_the_mean(albacore):
    for cell in albacore["chosen_changes"].records():
        bins = albacore["change_histogram"].records(**{k: cell[k] for k in ("distribution", "delta_e", "delta_c")})
        assert sum(one["share"] for one in bins) == pytest.approx(1)
        mean = sum(one["share"] * (one["low"] + one["high"]) / 2 for one in bins)
        assert mean == pytest.approx(cell["mean"], abs=0.1)


def test_narrowing_to_nothing_is_fixing_the_input_at_its_mode():
    narrowed = tables(COARSE | {"narrowing.fractions": "[0]"})["narrowing"]
    fixed = tables(COARSE | {"distributions.uniform.e": "0.68"})["chosen_changes"]
    expected = fixed.column("sd", distribution="uniform", delta_c=0.2)
    assert narrowed.column("sd", distribution="uniform", input="e") == pytest.approx(expected)


@pytest.mark.parametrize("replicates", ["1", "50"])
def test_fixed_inputs_give_certain_results_and_empty_infeasible_cells(replicates):
    found = tables(COARSE | FIXED | {"replicates": replicates, "chosen_changes.0.delta_e": "0.5"})
    grid = found["yield_change"]
    assert set(grid.column("p_positive")) == {0, 1, None}
    assert all(sd is None or sd < 1e-9 for sd in grid.column("sd"))
    assert grid.records(delta_e=0, delta_c=0)[0]["mean"] == 0
    assert {row[3:] for row in grid.rows if row[1] == 0.3} == {(None, None, None, 1, False)}
    assert study.headline(found)


def test_correlated_draws_keep_their_distributions_and_have_the_rank_correlation():
    inputs = """[{name: x, c: {distribution: normal, mean: 0.1, sd: 0.2, high: 0.5},
      e: {distribution: triangular, low: 0.4, mode: 0.5, high: 0.9},
      m_over_k: {distribution: uniform, low: 1, high: 3},
      correlations: [{between: [m_over_k, e], rank_correlation: -0.6},
                     {between: [c, e], rank_correlation: 0.3}]}]"""
    (inputs,) = load_scenario(ALBACORE, {"distributions": inputs}).distributions
    draws = draw(inputs, 50_000, 3)
    peers = [stats.truncnorm(-0.5, 2, 0.1, 0.2), stats.triang(0.2, 0.4, 0.5), stats.uniform(1, 2)]
    for values, peer in zip(draws.values(), peers, strict=True):
        assert stats.kstest(values, peer.cdf).statistic < 0.01
    ranks = stats.spearmanr(np.array(list(draws.values())).T).statistic
    assert ranks[np.triu_indices(3, 1)] == pytest.approx([0.3, 0, -0.6], abs=0.012)
    assert draw(inputs, 100, 3)["e"].tolist() == draws["e"][:100].tolist()
    assert not np.isin(draw(inputs, 100, 4)["e"], draws["e"]).any()


def test_only_and_the_resolved_scenario_give_the_same_rows(tmp_path):
    scenario = load_scenario(ALBACORE, COARSE).only(["uniform"])
    (tmp_path / "again.yaml").write_text(yaml.safe_dump(scenario.resolved()))
    again = study.run(load_scenario(tmp_path / "again.yaml"), Execution()).tables
    for name, table in tables(COARSE).items():
        assert again[name].records() == table.records(distribution="uniform")
    with pytest.raises(InputError, match='Did you mean "uniform"'):
        scenario.only(["unifrom"])


def correlations(*values):
    pairs = ["[c, e]", "[c, m_over_k]", "[e, m_over_k]"]
    return (
        "[" + ", ".join(f"{{between: {p}, rank_correlation: {v}}}" for p, v in zip(pairs, values, strict=False)) + "]"
    )


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"distributions.0.c.mode": "0.5"}, "c.mode is 0.5, but must lie between low and high"),
        ({"distributions.0.c.mode": "null"}, "c.mode is missing"),
        ({"distributions.0.c.sd": "0.1"}, "c.sd has no meaning here"),
        ({"distributions.0.e.high": "1.2"}, "e.high is 1.2, but must be from 0 to 1"),
        ({"distributions.0.e.high": "0.1"}, "e.high must be above low"),
        ({"distributions.0.e": "1"}, "must be above 0 and below 1"),
        ({"distributions.1.name": "triangular"}, "used twice"),
        ({"distributions.0.correlations": correlations(0.9, 0.9, -0.9)}, "cannot all hold at once"),
        (FIXED | {"distributions.0.correlations": correlations(0.5)}, "names c, which is fixed"),
        ({"changes.delta_e.step": "0.07"}, "whole steps"),
        ({"changes.delta_e.step": "0.00001"}, "past the limit"),
        ({"relaxed_criteria.0.name": "main"}, "Choose another"),
    ],
)
def test_mistakes_are_named(overrides, message):
    with pytest.raises(InputError, match=message):
        load_scenario(ALBACORE, overrides)


@pytest.mark.parametrize(("last", "warnings"), [("0.2", 1), ("0.6", 0)])
def test_a_best_change_at_the_edge_of_the_grid_is_warned_of(last, warnings):
    scenario = load_scenario(ALBACORE, COARSE | {"changes.delta_c.last": last})
    assert len(study.run(scenario, Execution()).warnings) == warnings
