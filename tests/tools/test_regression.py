import shutil

import pytest
from scenarios import CONFIGS

from tools import regression


@pytest.fixture
def configs(tmp_path):
    return shutil.copytree(CONFIGS, tmp_path / "configs")


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("bigeye_tong2013", "steepness: 0.75", "steepness: 0.7575"),
        ("yellowfin_li2016", "natural_mortality: 0.2", "natural_mortality: 0.202"),
        ("yellowfin_li2016", "b: 194497", "b: 196442"),
    ],
)
def test_a_change_of_one_percent_fails(configs, capsys, name, old, new):
    config = configs / f"{name}.yaml"
    assert regression.main([str(config)]) == 0
    config.write_text(config.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    assert regression.main([str(config)]) == 1
    assert "but was" in capsys.readouterr().out


def test_a_config_fails_until_its_results_are_stored(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(regression, "STORED", tmp_path)
    config = str(CONFIGS / "catch_only_example.yaml")
    assert regression.main([config]) == 1
    assert "no stored results" in capsys.readouterr().out
    assert regression.main(["--update", config]) == 0
    assert [path.name for path in (tmp_path / "catch_only_example").iterdir()] == ["alpha.csv"]
    assert regression.main([config]) == 0


def test_a_study_without_its_outside_data_says_that_it_is_skipped(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("MSE_TEST_DATA", str(tmp_path))
    assert regression.main([str(CONFIGS / "indian_ocean_nadarajah2022.yaml")]) == 0
    assert "skipped" in capsys.readouterr().out
