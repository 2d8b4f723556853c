"""Advice from real data."""

from collections.abc import Sequence
from pathlib import Path

from mse_cli.files.problems import refuse
from mse_cli.output.folder import check_writable
from mse_cli.studies.advice import job
from mse_cli.studies.saving import REPORT

from .loading import PathName, Source, as_projection, loaded, several
from .results import StudyResults


def advise(
    scenario: Source,
    data: PathName,
    out: PathName | None = None,
    *,
    only: str | Sequence[str] | None = None,
    last_tac: float | None = None,
    year: int | None = None,
    tested: PathName | None = None,
    interval: int | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> StudyResults:
    """`mse advise`: apply a scenario's strategies to a table of real data, with the command's options.

    The result's table `advice` has a row for each strategy. A failed decision raises no error: its row has `failed`,
    and `failures` names it. With `out`, the tables and the advice sheet are written to that folder.
    """
    given = as_projection(loaded(scenario))
    if out is not None:
        if tested is not None and Path(out).resolve() == Path(tested).resolve():
            raise refuse("--out", "The advice would replace the results of the MSE. Write it to another folder.")
        check_writable(Path(out), ["advice.csv", REPORT])
    advice = job.advise(
        given,
        Path(data),
        only=[] if only is None else several(only),
        last_tac=last_tac,
        year=year,
        tested=None if tested is None else Path(tested),
        interval=interval,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
    )
    results = StudyResults(**vars(advice))
    if failed := ", ".join(results.tables["advice"].column("strategy", failed=True)):
        results.failures = [f"The estimator or rule failed for {failed}, so the last advice is kept. Check the data."]
    if out is not None:
        results.save(out)
    return results
