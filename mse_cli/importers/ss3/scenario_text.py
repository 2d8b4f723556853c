"""The scenario file for one assessment, or for a grid of them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mse_cli.files.commented_yaml import Block, Commented, bare, dump
from mse_cli.files.problems import refuse
from mse_cli.version import FORMAT

from .operating_model import Assessment

MANAGED_YEARS = 20
REPLICATES = 500
CATCH_LEVELS = (0.6, 0.8, 1.0, 1.2, 1.4)
HEAD = """\
# Written by `mse import ss3`, for you to edit. `mse check` shows the reference points, and `mse run` runs it.
# Weights are in kg, numbers in single fish, biomass and catch in tonnes, and rates per year.
"""


def scenario_text(models: dict[str, Assessment], weights: Sequence[float]) -> str:
    assessments = list(models.values())
    _check_alike(assessments)
    first = assessments[0]
    year = first.series.last_year
    shared, own = _split([assessment.keys for assessment in assessments])
    catch = np.average([assessment.series.dead_catch[year] for assessment in assessments], weights=weights)
    source = next(iter(models)) if len(models) == 1 else f"{len(models)} models"
    document = Block(
        format=FORMAT,
        study="projection",
        title=f"{source}, from Stock Synthesis {first.version}",
        seed=1,
        replicates=REPLICATES,
        years={"first": year, "last": year + round(MANAGED_YEARS / first.year_length)},
        notes=Commented(notes(models), "Where this model differs from the assessment. Shown with the results."),
        strategies=_strategies(float(catch)),
        **shared,
    )
    if len(models) > 1:
        document["operating_models"] = Commented(
            [Block(name=name, weight=weight, **keys) for name, weight, keys in zip(models, weights, own, strict=True)],
            "One for each assessment, with the values that they do not all share.",
        )
    return HEAD + dump(document)


def notes(models: dict[str, Assessment]) -> list[str]:
    """Each note once, after the names of its models unless it holds for all."""
    holders: dict[str, list[str]] = {}
    for name, assessment in models.items():
        for note in assessment.notes:
            holders.setdefault(note, []).append(name)
    return [note if len(names) == len(models) else f"{', '.join(names)}: {note}" for note, names in holders.items()]


def _strategies(catch: float) -> Commented:
    levels = [float(f"{level * catch:.3g}") for level in CATCH_LEVELS]
    strategies: list[dict[str, Any]] = [
        {"name": "catch_{catch}", "rule": "constant_catch", "grid": {"catch": levels}},
        {"name": "f_msy", "rule": "constant_f", "f": "f_msy"},
        {
            "name": "hockey_stick",
            "rule": "hockey_stick",
            "f": "f_msy",
            "ssb_limit": "0.1 * ssb0",
            "ssb_trigger": "0.4 * ssb0",
        },
    ]
    return Commented(strategies, "A set to start from. The catches are 60% to 140% of the last year's.")


def _check_alike(assessments: list[Assessment]) -> None:
    first, *others = assessments
    for other in others:
        if (other.series.last_year, other.year_length) != (first.series.last_year, first.year_length):
            raise refuse(
                other.path,
                f"This run ends in {other.series.last_year}, "
                f"and {first.path} in {first.series.last_year}. "
                "A grid needs one last year and one time step. Import them apart.",
            )
        if odd := sorted(bare(other.keys["fleets"]).keys() ^ bare(first.keys["fleets"]).keys()):
            raise refuse(
                other.path,
                f"The fleets differ from those of {first.path}, in {', '.join(odd)}. "
                "The models of one scenario need the same fleets and surveys. Import them apart.",
            )


def _split(blocks: list[Block]) -> tuple[Block, list[Block]]:
    """What all the blocks share, and the rest of each. A comment goes with the shared part, if any."""
    shared, own = Block(), [Block() for _ in blocks]
    common = [key for key in blocks[0] if all(key in block for block in blocks)]
    for key in common:
        if all(bare(block[key]) == bare(blocks[0][key]) for block in blocks):
            shared[key] = blocks[0][key]
    for key in dict.fromkeys(key for block in blocks for key in block if key not in shared):
        values = [block.get(key) for block in blocks]
        if all(isinstance(bare(value), Block) for value in values):
            inner, rest = _split([bare(value) for value in values])
            if inner:
                model = blocks[0][key]
                shared[key] = Commented(inner, model.comment) if isinstance(model, Commented) else inner
                values = [part or None for part in rest]
        for part, value in zip(own, values, strict=True):
            if value is not None:
                part[key] = value
    return Block({key: shared[key] for key in common if key in shared}), own
