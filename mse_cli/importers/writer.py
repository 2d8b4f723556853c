"""The files of a scenario for one assessment, or for a grid of them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mse_cli.files.commented_yaml import Block, Commented, bare, dump
from mse_cli.files.problems import refuse
from mse_cli.output.csv_files import csv_bytes
from mse_cli.scenario.limits import DRAWN_VALUES
from mse_cli.version import FORMAT

from .description import Assessment
from .tables import Tables, as_written

MANAGED_YEARS = 20
REPLICATES = 500
CATCH_LEVELS = (0.6, 0.8, 1.0, 1.2, 1.4)
FEWEST_DRAWS = 20
HEAD = """\
# Written by `mse import {format}`, for you to edit. `mse check` shows the reference points, and `mse run` runs it.
# Weights are in kg, numbers in single fish, biomass and catch in tonnes, and rates per year.
"""


def scenario_files(
    format: str, models: dict[str, Assessment], weights: Sequence[float], stem: str
) -> tuple[str, dict[str, bytes]]:
    """The scenario's text, and its tables by their file names, which start with `stem`."""
    assessments, tables = list(models.values()), Tables(stem)
    _check_alike(assessments)
    _thin_draws(assessments)
    first = assessments[0]
    shared, own = _split([as_written(each.keys, _first_age(each)) for each in assessments])
    source = next(iter(models)) if len(models) == 1 else f"{len(models)} models"
    document = Block(
        format=FORMAT,
        study="projection",
        title=f"{source}, from {first.program}",
        seed=1,
        replicates=REPLICATES,
        years={"first": first.first_year, "last": first.last_year + round(MANAGED_YEARS / first.year_length)},
        notes=Commented(
            notes(models), "How this model differs from the assessment. These notes are shown with the results."
        ),
        strategies=_strategies(float(np.average([each.last_catch for each in assessments], weights=weights))),
        **tables.referring(shared, "", [key for each in assessments for key in each.draws]),
    )
    entries = []
    for number, (name, weight, keys, each) in enumerate(zip(models, weights, own, assessments, strict=True), 1):
        suffix = f"_{number}" * (len(models) > 1)
        entries.append(Block(name=name, weight=weight, **tables.referring(keys, suffix, each.draws)))
        if each.draws:
            (entries[-1] if suffix else document)["draws"] = Commented(
                tables.draws(each.draws, _first_age(each), suffix),
                "The assessment's uncertainty. The first row is the point estimate. `draws: null` keeps only that.",
            )
        for title, table in each.tables.items():
            tables.add(title + suffix, table)
    if len(models) > 1:
        comment = "One operating model for each assessment. Each lists only the values that differ between them."
        document["operating_models"] = Commented(entries, comment)
    files = {name: csv_bytes(table) for name, table in tables.finish().items()}
    return HEAD.format(format=format) + dump(document), files


def _first_age(assessment: Assessment) -> int:
    return int(bare(bare(assessment.keys["stock"])["ages"])["first"])


def _thin_draws(assessments: list[Assessment]) -> None:
    """In place, to what a scenario can hold."""
    for each in (each for each in assessments if each.draws):
        columns = list(each.draws.values())
        room = DRAWN_VALUES // (len(assessments) * sum(np.size(column[0]) for column in columns))
        if room < min(FEWEST_DRAWS, len(columns[0])):
            raise refuse(
                each.path,
                "A scenario with so many models has no room for draws. Import fewer models, or add --no-draws.",
            )
        if room < len(columns[0]):
            each.draws = {key: column[:room] for key, column in each.draws.items()}
            each.notes.append(f"Only the first {room:,} draws are kept, since a scenario can hold no more.")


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
    return Commented(
        strategies, "Example strategies to start from. The catches are 60% to 140% of the last year's catch."
    )


def _check_alike(assessments: list[Assessment]) -> None:
    first, *others = assessments
    for other in others:
        if any(getattr(other, key) != getattr(first, key) for key in ("first_year", "last_year", "year_length")):
            raise refuse(
                other.path,
                f"This run ends in {other.last_year}, and {first.path} in {first.last_year}. All runs of a grid need "
                "the same last year and time step. Import them separately.",
            )
        if odd := sorted(bare(other.keys["fleets"]).keys() ^ bare(first.keys["fleets"]).keys()):
            raise refuse(
                other.path,
                f"The fleets differ from those of {first.path}, in {', '.join(odd)}. The models of one scenario need "
                "the same fleets and surveys. Import them separately.",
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
