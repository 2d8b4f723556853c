"""How far the estimates that the rules used were from the truth."""

from collections.abc import Iterator

from mse_cli.output.figures.figure import INK, Figure, layer, number, rounded, together
from mse_cli.output.names import spoken

from ..scope import ProjectionScope
from .trajectories import BANDS, band_layers

HIGHEST = 4  # times the truth


def estimate_figures(scope: ProjectionScope) -> Iterator[Figure]:
    groups = scope.groups("estimates", "operating_model", "strategy", "quantity")
    fitted = {scope.label(row["strategy"]) for row in scope.records("strategies", estimator="production")}
    for quantity in dict.fromkeys(key[2] for key in groups):
        rows = [
            place | {"year": list(series["year"])} | {name: rounded(series[name]) for name in BANDS}
            for model, item, place in scope.cases()
            if (series := groups.get((model, item, quantity)))
        ]
        top = min(1.05 * max((value or 0 for row in rows for value in row["p95"]), default=1), HIGHEST)
        bottom = 0.95 * min((value or 0 for row in rows for value in row["p05"]), default=1)
        scale = {"domain": [min(bottom, 0.9), max(top, 1.1)], "nice": False}
        layers = band_layers(number("p05", "Estimate / truth", scale=scale))
        layers[2]["mark"]["point"] = {"size": 10}
        layers.append(layer("rule", {"y": "level"}, data="truth", color=INK, strokeDash=[5, 3]))
        spec = together([{"flatten": ["year", *BANDS]}], *layers)
        caption = (
            "The estimate that the rule used at each decision, divided by the true value. Above the dashed line, the "
            "estimate was too high. The line is the median, with 50% and 90% bands. Failed estimates are left out."
        )
        if top == HIGHEST:
            caption += " Very high values are cut off at the top."
        if quantity == "ssb" and any(row["item"] in fitted for row in rows):
            caption += (
                " A production model estimates the fishable biomass, not SSB, so its level is expected to differ. "
                "Judge it by its estimates of ratios."
            )
        if all(value == 1 for row in rows for name in BANDS for value in row[name]):
            caption = (
                "These rules were given the true value. Real estimates have errors, so these results are too "
                "optimistic."
            )
        title = f"Estimated {spoken(quantity)} against the truth"
        yield Figure(f"estimates_{quantity}", title, caption, spec, {"rows": rows, "truth": [{"level": 1}]}).in_panels(
            scope.item_labels
        )
