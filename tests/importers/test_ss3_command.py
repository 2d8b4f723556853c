"""`mse import ss3`, from one report or a grid."""

import pytest
import yaml
from importers.ss3_model import LAST, SMALL_REPORT, Model

from mse_cli.scenario.section import plain
from mse_cli.studies.kinds import load_scenario


@pytest.fixture
def runs(tmp_path, monkeypatch):
    """Write models as folders in the working folder."""
    monkeypatch.chdir(tmp_path)

    def write(**reports):
        for name, report in reports.items():
            (tmp_path / name).mkdir(parents=True)
            (tmp_path / name / "Report.sso").write_text(report)
        return [tmp_path / name for name in reports]

    return write


def test_two_commands_lead_from_a_report_to_results(mse, tmp_path):
    result = mse("import", "ss3", SMALL_REPORT.parent, "--out", tmp_path / "stock.yaml")
    assert result.exit_code == 0
    assert all(word in result.stdout for word in ("SSB0", "MSY", "SSBmsy", f"SSB {LAST + 1}"))
    assert str(SMALL_REPORT.parent) not in (tmp_path / "stock.yaml").read_text()
    run = mse("run", tmp_path / "stock.yaml", "--out", tmp_path / "results", "--replicates", 10, "--no-report")
    assert run.exit_code == 0
    assert len((tmp_path / "results" / "summary.csv").read_text().splitlines()) == 1 + 7


def test_a_file_is_replaced_only_by_force_and_only_by_a_good_one(mse, tmp_path):
    out = tmp_path / "stock.yaml"
    out.write_text("mine")
    assert "--force" in mse("import", "ss3", SMALL_REPORT, "--out", out).stderr
    assert mse("import", "ss3", tmp_path, "--out", out, "--force").exit_code == 2
    assert out.read_text() == "mine"
    assert mse("import", "ss3", SMALL_REPORT, "--out", out, "--force").exit_code == 0
    assert load_scenario(out).title.startswith("small_assessment")
    assert {path.name for path in tmp_path.iterdir()} == {"stock.yaml", "stock_draws.csv", "stock_at_age.csv"}


def test_each_model_of_a_grid_is_the_model_imported_alone(mse, runs, small, tmp_path):
    folders = runs(
        base=small,
        steep=Model(curve={"SR_BH_steep": 0.9}).report(),
        other=Model(sexes=1, seasons=2, function=2, curve={"SR_Ricker_beta": 1.4}).report(),
    )
    assert mse("import", "ss3", *folders, "--weights", "2,1,0").exit_code == 0
    grid = load_scenario(tmp_path / "stock.yaml")
    assert [(m.name, m.weight) for m in grid.operating_models] == [("base", 2), ("steep", 1), ("other", 0)]
    for folder, model in zip(folders, grid.operating_models, strict=True):
        mse("import", "ss3", folder, "--out", "alone.yaml", "--force")
        (alone,) = load_scenario(tmp_path / "alone.yaml").operating_models
        assert plain(model) == plain(alone) | {"name": model.name, "weight": model.weight}
    assert mse("import", "ss3", *folders, "--fold", "--force").exit_code == 0
    assert load_scenario(tmp_path / "stock.yaml").notes[0].startswith("other: ")


def test_runs_of_one_name_are_told_apart(mse, runs, small, tmp_path):
    assert mse("import", "ss3", *runs(**{"low/run": small, "high/run": small}), "--no-draws").exit_code == 0
    models = yaml.safe_load((tmp_path / "stock.yaml").read_text())["operating_models"]
    assert models == [{"name": "low_run", "weight": 1}, {"name": "high_run", "weight": 1}]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["a", "a"], "named twice"),
        (["a", "renamed"], "fleets differ"),
        (["a", "later"], "the same last year"),
        (["a", "--weights", "1,2"], "one weight for each path"),
        (["a", "--weights", "high"], "not a list of numbers"),
        (["a", "--weights", "nan"], "must be finite"),
        (["a", "--weights", "0"], "above 0"),
        (["a", "--out", "a/Report.sso", "--force"], "ending in .yaml"),
        (["a", "--from", "1990"], "covers 2001 to 2024"),
        (["a", "--fold", "--from", "2020"], "cannot be used with"),
        (["a", "--steps-per-year", "4"], "needs --last-year"),
        (["a", "--allocation", "effort"], '"f" or "catch"'),
        (["."], "holds no Report.sso"),
        (["absent"], "Cannot read the file"),
    ],
)
def test_mistakes_are_named_and_nothing_is_written(mse, runs, small, tmp_path, monkeypatch, arguments, said):
    runs(a=small, renamed=small.replace("Longline", "Troll"))
    monkeypatch.setattr("importers.ss3_model.LAST", LAST + 1)
    runs(later=Model().report())
    result = mse("import", "ss3", *arguments)
    assert result.exit_code == 2
    assert said in " ".join(result.stderr.split())
    assert not (tmp_path / "stock.yaml").exists()
