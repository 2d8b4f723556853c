import pytest
import yaml
from importers.ss3_model import SMALL_REPORT

from mse_cli.importers.ss3.importer import import_reports


@pytest.fixture(scope="session")
def small():
    """The text of the small report."""
    return SMALL_REPORT.read_text()


@pytest.fixture
def imported(tmp_path):
    """Import a report's text, bytes or path. The result gains `scenario` and `gaps` (in percent)."""

    def run(report):
        if isinstance(report, str | bytes):
            path = tmp_path / "run" / "Report.sso"
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(report.encode() if isinstance(report, str) else report)
            report = path
        result = import_reports([report], [1.0])
        result.scenario = yaml.safe_load(result.text)
        result.gaps = {row[1]: row[4] for row in result.check.rows}
        return result

    return run
