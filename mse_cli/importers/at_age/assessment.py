"""An annual assessment at age as the description that all importers share."""

from dataclasses import fields
from pathlib import Path

import numpy as np

from mse_cli.files.commented_yaml import Block, Commented
from mse_cli.files.problems import refuse

from ..description import Assessment, Options
from . import surveys
from .asap import read_asap
from .comparison import Check
from .description import THOUSAND, AgeAssessment
from .flr import read_flr
from .population import Population
from .recruitment import DRAWS, Recruits
from .sam import read_sam
from .taf import Supplied, read_taf
from .units import Units


def flr(path: Path, options: Options) -> Assessment:
    read = read_flr(path, object_name=options.object, units=_units(options), draws=options.draws)
    return _described(read, "an FLStock", options)


def sam(path: Path, options: Options) -> Assessment:
    read = read_sam(path, object_name=options.object, units=_units(options), draws=(DRAWS - 1) * options.draws)
    return _described(read, "SAM", options)


def asap(path: Path, options: Options) -> Assessment:
    return _described(read_asap(path, object_name=options.object, units=_units(options)), "ASAP", options)


def taf(path: Path, options: Options) -> Assessment:
    supplied = Supplied(**{each.name: getattr(options, each.name) for each in fields(Supplied)})
    read = read_taf(path, supplied=supplied, units=_units(options), decimal=options.decimal)
    return _described(read, "TAF tables", options)


def _units(options: Options) -> Units:
    return Units(options.numbers_unit, options.weight_unit)


@np.errstate(all="ignore")  # what is not finite is refused when the scenario is validated
def _described(read: AgeAssessment, program: str, options: Options) -> Assessment:
    first, last = _first_year(read, options), read.years[-1]
    population = Population(read, first, options)
    recruits = Recruits(population, options)
    stock, fleets = population.stock(recruits.keys()), population.fleets()
    indices = surveys.indices(read, fleets)
    usual = "F" if options.allocation == "f" else "catch"
    keys = Block(
        stock=stock,
        fleets=Commented(fleets, f"Shares follow the {usual} of recent years. A survey is a fleet of share 0."),
        allocation=options.allocation,
        f_ages=list(read.fbar_ages),
        **population.max_f(),
        **population.resample(),
        history=Commented(population.history(), "To add the real catches of later years, list them under catch_since."),
        errors=Commented(
            Block(recruitment=recruits.error(), **_process_error(read)),
            "An assessment does not give the errors in advice and implementation. Add your own.",
        ),
        data=_data(read, indices),
    )
    if read.reference_points:
        stated = ", ".join(f"{name} {value:,.6g}" for name, value in read.reference_points.items())
        read.notes.append(f"The file's reference points are used: {stated}.")
        keys["reference_points"] = Commented(
            Block(read.reference_points), "These values are from the assessment's file."
        )
    draws = recruits.draws() | {key: values[recruits.members] for key, values in population.draws.items()}
    if not population.draws:
        read.notes.append("The stock's present size is treated as known, so risks in the first years are too low.")
    return Assessment(
        read.path,
        program,
        first,
        last,
        float(keys["data"]["catch"].value[read.last_catch_year]),
        keys,
        Check(population),
        draws,
        read.notes,
        read.warnings,
        name=read.name,
    )


def _first_year(read: AgeAssessment, options: Options) -> int:
    first = read.years[-1] if options.from_year is None else options.from_year
    if first not in read.years:
        raise refuse("--from", f"{read.path} covers {read.years[0]} to {read.years[-1]}. Choose one of those years.")
    if first < read.years[-1] and read.draws:
        read.draws = None
        read.warnings.append("With --from, the assessment's uncertainty in numbers and F is left out.")
    if read.last_catch_year < (last := read.years[-1]):
        read.notes.append(
            f"{last} is fished at the assessment's F of {read.fbar()[-1]:.3g}, and management starts in {last + 1}. "
            f"If the catch of {last} is known, give it under catch_since."
        )
    return first


def _process_error(read: AgeAssessment) -> Block:
    if read.survival_sigma is None or not (sigma := float(np.sqrt(np.mean(read.survival_sigma**2)))) > 1e-3:
        return Block()
    read.notes.append(
        f"SAM's process error in survival, with a sigma of {sigma:.2f}, continues in the projection as errors.survival."
    )
    return Block(survival={"sigma": sigma, "centre": "median"})


def _data(read: AgeAssessment, indices: Block) -> Block:
    tables, years = read.tables, read.years
    catch = np.where(read.stated.catch >= 0, read.stated.catch, tables.catch())
    data = Block(
        catch=Commented(dict(zip(range(years[0], read.last_catch_year + 1), catch, strict=False)), "In tonnes."),
        ssb=Commented(dict(zip(years, tables.ssb(), strict=True)), "The assessment's estimates."),
        recruits=dict(zip(range(years[0], read.last_catch_year + 1), THOUSAND * tables.numbers[:, 0], strict=False)),
    )
    if indices:
        data["indices"] = Commented(
            indices,
            "Each index is a sum over ages. Its q and error are estimated from the assessment's numbers at age.",
        )
    return data
