"""What a fit found, in a few tables."""

from collections.abc import Mapping

from mse_cli.output.results import Table

YEARLY = ("f.", "recruitment.", "initial.")
SHOWN = ["converged", "ssb0", "ssb", "depletion", "mohns_rho", "mase", "diagnoses"]


def is_lasting(parameter: str) -> bool:
    return not parameter.startswith(YEARLY)


def headline(tables: Mapping[str, Table]) -> list[tuple[str, Table | str]]:
    fits = tables["fits"].records()
    columns = ["operating_model", *SHOWN, "weight"] if len(fits) > 1 else SHOWN
    summary = Table(columns, 1, [[fit[column] for column in columns] for fit in fits])
    parts: list[tuple[str, Table | str]] = [("The fit, and the stock in its last year (t)", summary)]
    if len(fits) == 1:
        rows = [row[1:] for row in tables["fit_parameters"].rows if is_lasting(row[1])]
        figures = [[name, *("" if v is None else f"{v:.4g}" for v in values)] for name, *values in rows]
        parts.append(("Estimates", Table(["parameter", "value", "standard_error"], 1, list(figures))))
    return parts
