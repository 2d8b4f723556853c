import pytest

from mse_cli.scenario.bundled import FOLDER

TEMPLATES = sorted(path.stem for path in FOLDER.glob("templates/*.yaml"))
STUDIES = sorted(path.stem for path in FOLDER.glob("*.yaml"))
NEEDS_A_DOWNLOAD = "indian_ocean_nadarajah2022"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_without_a_name_all_are_listed_and_none_written(mse, tmp_path):
    templates, studies = (part.split() for part in mse("init").stdout.split("Studies"))
    assert "basic" in TEMPLATES and set(TEMPLATES) <= set(templates) and set(STUDIES) <= set(studies)
    assert not contents(tmp_path)


@pytest.mark.parametrize("name", [name for name in TEMPLATES + STUDIES if name != NEEDS_A_DOWNLOAD])
def test_what_is_written_stands_alone(mse, name):
    assert mse("init", name, "--out", "mine").exit_code == 0
    result = mse("check", f"mine/{name}.yaml")
    assert result.exit_code == 0, result.stderr
    assert max(map(len, result.stdout.splitlines())) <= 80


def test_a_study_that_needs_a_download_says_so(mse):
    mse("init", NEEDS_A_DOWNLOAD, "--out", "mine")
    result = mse("check", f"mine/{NEEDS_A_DOWNLOAD}.yaml")
    assert result.exit_code == 2 and "Capture_Quantity.csv" in result.stderr and "download" in result.stderr.lower()


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_runs_as_it_says(mse, tmp_path, name):
    command = mse("init", name).stdout.split("Run it with: mse")[1].split()
    assert mse(*command, "--replicates", 10, "--no-report").exit_code == 0
    assert (tmp_path / "results" / name / "summary.csv").exists()


def test_only_a_template_with_data_to_fit_points_to_mse_fit(mse):
    assert "mse fit fit.yaml" in mse("init", "fit").stdout
    assert "mse fit" not in mse("init", "basic").stdout


@pytest.mark.parametrize("mine", ["iotc_16_02.yaml", "basic.yaml"])
def test_nothing_is_written_if_a_file_is_in_the_way(mse, tmp_path, mine):
    (tmp_path / mine).write_text("mine")
    result = mse("init", "iotc_16_02")
    assert result.exit_code == 2 and f"{mine}  The file exists already" in result.stderr
    assert contents(tmp_path) == {mine: b"mine"}


def test_templates_share_an_unchanged_base(mse, tmp_path):
    assert [mse("init", name).exit_code for name in ("basic", "iotc_16_02", "iotc_16_02")] == [0, 0, 2]
    assert sorted(contents(tmp_path)) == ["basic.yaml", "iotc_16_02.yaml"]


def test_out_may_name_the_file_but_not_as_its_base(mse, tmp_path):
    assert mse("init", "iotc_16_02", "--out", "basic.yaml").exit_code == 2
    assert 'mse run "my stock.yaml"' in mse("init", "iotc_16_02", "--out", "my stock.yaml").stdout
    assert sorted(contents(tmp_path)) == ["basic.yaml", "my stock.yaml"]


def test_a_wrong_name_gets_the_nearest(mse):
    result = mse("init", "basik")
    assert result.exit_code == 2 and 'Did you mean "basic"?' in result.stderr
