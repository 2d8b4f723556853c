"""`mse advise` gives the advice by fleet, the effort and the measures."""

import pytest
from scenarios import TWO_FLEETS, small, strategy, write
from typer.testing import CliRunner

from mse_cli.cli.main import app


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (
            strategy("constant_by_fleet", catch={"trawl": 900, "line": 300}, limits={"cap": 600}),
            ["TAC (t): trawl 450", "TAC (t): line 150", "a TAC of 600"],
        ),
        (
            strategy("hockey_stick", effort=0.8, ssb_trigger=4000, measures={"effort_cap": {"line": 0.3}}),
            ["an effort of 0.4", "Highest effort: line 0.3"],
        ),
        (strategy("constant_by_fleet", f={"trawl": 0.2, "line": 0.1}), ["F: trawl 0.2", "an F for each fleet"]),
    ],
)
def test_the_terms_are_among_the_steps(rule, expected, tmp_path):
    scenario = write(small(fleets=TWO_FLEETS, strategies=[rule]), tmp_path)
    data = write("year,catch,ssb\n1999,500,2000\n2000,500,2000\n2001,,2000\n", tmp_path, "data.csv")
    result = CliRunner().invoke(app, ["advise", str(scenario), "--data", str(data)])
    assert result.exit_code == 0, result.output
    for words in expected:
        assert words in " ".join(result.output.split())
