"""Measures in the warnings, the summary for managers and a resumed run."""

import pytest
from scenarios import NOISE, TWO_FLEETS, changed, history, only_row, rows_of, small, strategy

import mse_cli
from mse_cli.simulation import checkpoints

STOCK = small(
    {"stock.length": [30, 42, 52, 60, 66, 70]},
    fleets={name: fleet | {"retention": 1} for name, fleet in TWO_FLEETS.items()},
    history=history("f", [0.2]),
    tac_on="landings",
)
MEASURES = {"size_limit": 45, "closures": {"shares": {"fleets": ["line"], "displaced": 0.5}}}


@pytest.mark.parametrize("as_tac", [True, False])
def test_a_tac_that_overlooks_the_size_limit_is_warned_of(as_tac):
    tested = strategy("constant_f", f=0.2, as_tac=as_tac, measures={"size_limit": 45})
    results = mse_cli.run(changed(STOCK, strategies=[tested], statistics=[{"name": "f", "of": "f"}]))
    is_warned = any("as if it had no size limit" in warning for warning in results.warnings)
    assert is_warned == (only_row(results, "summary")["f"] > 0.22) == as_tac


def test_the_summary_names_a_strategys_measures():
    results = mse_cli.run(changed(STOCK, strategies=[strategy("constant_effort", effort=0.8, measures=MEASURES)]))
    page = mse_cli.report(results).files["report.html"].decode()
    assert "Keeps the fishing effort constant. It has closures and a size limit." in page


class Interrupting(mse_cli.Progress):
    def advanced(self, done, total):
        if done:
            raise KeyboardInterrupt


def test_a_resumed_run_keeps_the_terms_of_its_decisions(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoints, "WORTH_SAVING", 0)
    tested = strategy("constant_by_fleet", catch={"trawl": 400, "line": 100}, measures=MEASURES)
    models = [{"name": "base"}, {"name": "frail", "stock": {"natural_mortality": 0.3}}]
    document = changed(STOCK, replicates=4, errors=NOISE, operating_models=models, strategies=[tested])
    with pytest.raises(KeyboardInterrupt):
        mse_cli.run(document, tmp_path / "out", threads=1, progress=Interrupting())
    assert any((tmp_path / ".out.checkpoints").iterdir())
    resumed = mse_cli.run(document, tmp_path / "out", resume=True, report=False)
    assert rows_of(resumed) == rows_of(mse_cli.run(document)) and "tac_line" in resumed.tables["decisions"].columns
