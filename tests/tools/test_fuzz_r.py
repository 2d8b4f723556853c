from hypothesis import given, settings

from tools import fuzz_r

CASES, attempt = fuzz_r.target()


@settings(max_examples=300)
@given(CASES)
def test_a_damaged_r_file_is_read_or_refused(tmp_path, case):
    attempt(case, tmp_path / "input")
