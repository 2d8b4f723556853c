"""The report of a fit."""

from collections.abc import Iterator
from typing import Any, Self

from mse_cli.output.figures.figure import Figure
from mse_cli.output.figures.scope import Scope, distinct
from mse_cli.output.folder import SavedResults
from mse_cli.output.presentation import Presentation
from mse_cli.output.report.blocks import MOST_ROWS, Block, Card, Section, plain_grid
from mse_cli.output.results import ALL

from .figures import fit_figures
from .headline import is_lasting

HEADS = {
    "operating_model": "Operating model",
    "converged": "Converged",
    "objective": "Objective",
    "ssb0": "SSB0 (t)",
    "msy": "MSY (t)",
    "ssb": "Last SSB (t)",
    "depletion": "Last SSB / SSB0",
    "mohns_rho": "Mohn's rho of SSB",
    "mase": "MASE",
    "diagnoses": "Diagnoses",
    "weight": "Weight",
    "dropped": "Dropped because",
}
SCORES = {
    "mohns_rho": "Mohn's rho",
    "mase": "MASE",
    "residual_sigma": "Sigma of the residuals",
    "residual_autocorrelation": "Autocorrelation of the residuals",
}


class FitScope(Scope):
    title = "Fit to data"
    table, column, plural = "fits", "", "fits"

    @classmethod
    def whole(cls, saved: SavedResults) -> Self:
        names = distinct(saved.tables[cls.table], "operating_model")
        return cls(saved, [ALL], [ALL, *(name for name in names if name != ALL)], [])

    def model_label(self, model: str) -> str:
        return "All, side by side" if model == ALL else model


def _answer(fits: list[dict[str, Any]]) -> Card:
    kept = [fit for fit in fits if not fit["dropped"]]
    if not kept:
        return Card("", "No model is fit for use, so fitted.yaml was not written.", [], "lead")
    shares = sorted({f"{fit['depletion']:.2g}" for fit in kept}, key=float)
    lead = f"In the last year, SSB is {' to '.join(dict.fromkeys([shares[0], shares[-1]]))} of SSB0."
    count = sum(fit["diagnoses"] for fit in kept)
    entries = [("Kept", f"{len(kept):,} of {len(fits):,} models are in fitted.yaml.")] * (len(fits) > 1)
    found = f"{count:,}. Read the warnings below before you use the fit." if count else "None."
    return Card("", lead, [*entries, ("Diagnoses", found), ("Next", "mse run fitted.yaml")], "lead")


def _sections(scope: Scope, drawn: dict[str, Figure]) -> Iterator[Section]:
    def figures(*names: str) -> list[Block]:
        return [drawn[f"fit_{name}"] for name in names if f"fit_{name}" in drawn]

    def grids(table: str, title: str, heads: dict[str, str], keep: Any = bool, **more: Any) -> Iterator[Block]:
        for position, name in enumerate(scope.models):
            records = [record for record in scope.records(table, operating_model=name) if keep(record)][:MOST_ROWS]
            records = [r | {"score": SCORES[r["score"]]} if "score" in r else r for r in records]
            yield from plain_grid(title, records, heads, model=position, **more)

    fits = scope.records("fits")
    heads = {key: head for key, head in HEADS.items() if len(fits) > 1 or key not in ("operating_model", "weight")}
    yield Section(
        "Answer", [_answer(fits), *plain_grid("The fits", fits[:MOST_ROWS], heads, name="fits", style="wide")]
    )
    heads = {"parameter": "Parameter", "value": "Estimate", "standard_error": "Standard error"}
    caption = "fit_parameters.csv also has each year's F and the deviations."
    estimates = grids("fit_parameters", "Estimates", heads, lambda r: is_lasting(r["parameter"]), caption=caption)
    yield Section("Stock", [*figures("models", "series", "selectivity"), *estimates])
    heads = {"data": "Kind", "name": "Of", "objective": "Objective"}
    parts = grids("fit_likelihood", "Parts of the objective", heads, folded=True)
    yield Section("Fits", [*figures("index", "residuals", "catch", "compositions", "composition_residuals"), *parts])
    caption = (
        "Mohn's rho is the mean relative error of the last year's estimate, compared with the estimate from later "
        "data. A value beyond about ±0.2 is a concern. A MASE under 1 means that the model predicts an index better "
        "than the last observed value does."
    )
    scores = grids("fit_scores", "Scores", {"score": "Score", "of": "Of", "value": "Value"}, caption=caption)
    yield Section("Diagnostics", [*scores, *figures("retrospective", "hindcast", "profile")])


PRESENTATION = Presentation(FitScope, fit_figures, _sections)
