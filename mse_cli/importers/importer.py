"""Assessments in; a scenario, its tables and its check out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from pkgutil import resolve_name

from mse_cli.files import limits
from mse_cli.files.problems import refuse, suggestion
from mse_cli.output.display import Displayed, Part
from mse_cli.output.folder import check_replaceable, write_together
from mse_cli.output.results import Table
from mse_cli.scenario.limits import OPERATING_MODELS

from .check import checked
from .description import Assessment, Options
from .names import model_names
from .writer import notes, scenario_files

AT_AGE = ("curves", "recruitment_lag", "recent_years", "numbers_unit", "weight_unit")
SUPPLIED = ("natural_mortality", "maturity", "f_before_spawning", "m_before_spawning", "fbar_ages", "plus_group")
# Each format's function, `(path, options) -> Assessment`, and its options beyond the common ones.
FORMATS = {
    "ss3": ("ss3.assessment:read", ("fold", "steps_per_year", "last_year")),
    "flr": ("at_age.assessment:flr", (*AT_AGE, "object")),
    "sam": ("at_age.assessment:sam", (*AT_AGE, "object")),
    "asap": ("at_age.assessment:asap", (*AT_AGE, "object")),
    "taf": ("at_age.assessment:taf", (*AT_AGE, *SUPPLIED, "decimal")),
}
COMMON_OPTIONS = ("draws", "from_year", "allocation")


@dataclass(repr=False)
class Imported(Displayed):
    text: str
    tables: dict[str, bytes]  # the files beside the scenario, by name
    check: Table
    notes: list[str]  # how the model differs from the assessment; the scenario holds them too
    warnings: list[str]  # gaps in the check, and whatever else the user should look into

    def in_brief(self) -> str:
        return f"An imported assessment. Its check has {len(self.check.rows):,} rows. Notes: {len(self.notes):,}"

    def parts(self) -> list[Part]:
        return [("Check", self.check), ("Notes", "\n".join(self.notes))]


def import_to(
    out: Path, format: str, paths: Sequence[Path], weights: Sequence[float] | None, options: Options, force: bool
) -> Imported:
    """Write the scenario and its tables. Old files go only once the new ones are whole and checked."""
    if out.suffix.lower() not in (".yaml", ".yml"):
        raise refuse(out, "--out takes the name of a scenario file, ending in .yaml.")
    check_replaceable(out, force)
    imported = import_assessments(format, paths, weights, options, out.stem)
    write_together(out.parent, {**imported.tables, out.name: imported.text.encode()}, force)
    return imported


def import_assessments(
    format: str, paths: Sequence[Path], weights: Sequence[float] | None, options: Options, stem: str = "stock"
) -> Imported:
    """One operating model for each path. Nothing is written."""
    _check_options(format, options)
    if not 0 < len(paths) <= OPERATING_MODELS:
        raise refuse("PATH", f"Name 1 to {OPERATING_MODELS} assessments: a scenario holds no more operating models.")
    weights = _checked_weights(weights, len(paths))
    reader = resolve_name(f"{__package__}.{FORMATS[format][0]}")
    assessments: list[Assessment] = [reader(path, options) for path in paths]
    models = dict(zip(model_names(assessments), assessments, strict=True))
    text, tables = scenario_files(format, models, weights, stem)
    if len(text.encode()) > limits.SCENARIO_BYTES:
        raise refuse(paths[-1], "These models are too large for one scenario. Import fewer at a time.")
    check, gaps = checked(text, tables, models)
    doubts = [f"{name}: " * (len(models) > 1) + text for name, each in models.items() for text in each.warnings]
    return Imported(text, tables, check, notes(models), doubts + gaps)


def _check_options(format: str, options: Options) -> None:
    if format not in FORMATS:
        raise refuse("format", f'There is no importer for "{format}". {suggestion(format, FORMATS)}')
    for option in fields(options):
        if (
            option.name not in (*COMMON_OPTIONS, *FORMATS[format][1])
            and getattr(options, option.name) != option.default
        ):
            raise refuse(f"--{option.name.replace('_', '-')}", f"The {format} importer has no such option. Remove it.")
    if options.allocation not in ("f", "catch"):
        raise refuse("--allocation", f'It must be "f" or "catch", not "{options.allocation[:80]}".')


def _checked_weights(weights: Sequence[float] | None, count: int) -> list[float]:
    if weights is None:
        return [1.0] * count
    if len(weights) != count:
        raise refuse("--weights", f"Give one weight for each path: {count}, not {len(weights)}.")
    if not all(map(math.isfinite, weights)) or min(weights) < 0 or not 0 < sum(weights) < 1e30:
        raise refuse("--weights", "Weights must be finite and at least 0, and one must be above 0.")
    return list(map(float, weights))
