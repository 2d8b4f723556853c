from functools import partial

import pytest
import yaml
from importers.ss3_model import SMALL_REPORT

from mse_cli import import_assessment, load
from mse_cli.scenario.section import as_written


@pytest.fixture(scope="session")
def small():
    """The text of the small report."""
    return SMALL_REPORT.read_text()


@pytest.fixture
def imported(tmp_path):
    """Import a Stock Synthesis report's text, bytes or path. The result gains `path`, `files`, `gaps` (in percent)
    and `scenario`, in which the tables' values stand in the place of the references."""

    def run(report, **options):
        if isinstance(report, str | bytes):
            path = tmp_path / "run" / "Report.sso"
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(report.encode() if isinstance(report, str) else report)
            report = path
        result = import_assessment("ss3", report, tmp_path / "stock.yaml", force=True, **options)
        result.path, result.files = tmp_path / "stock.yaml", (result.text, result.tables)
        result.scenario = yaml.safe_load(result.text) | as_written(load(result.path).operating_models[0])
        result.gaps = {row[1]: row[4] for row in result.check.rows}
        return result

    return run


@pytest.fixture
def folded(imported):
    return partial(imported, fold=True)
