from tools import fuzz, fuzz_r


def test_a_damaged_r_file_is_read_or_refused(tmp_path):
    fuzz.fuzz(fuzz_r.target(), 300, tmp_path / "input")
