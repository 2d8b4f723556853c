from hypothesis import given, settings

from mse_cli import import_assessment
from tools import fuzz_ss3

CASES, attempt = fuzz_ss3.target(fuzz_ss3.STRUCTURED)


def test_the_sample_reaches_every_structure(tmp_path):
    text = import_assessment("ss3", fuzz_ss3.STRUCTURED, tmp_path / "stock.yaml").text
    assert all(key in text for key in ("movement:", "retention:", "settlement:", "stock.recruitment.steepness:"))


@settings(max_examples=15)
@given(CASES)
def test_a_damaged_run_is_read_or_refused(tmp_path, case):
    attempt(case, tmp_path / "input")
