"""`mse import`: an assessment as a scenario, with a command for each format."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from mse_cli.files.problems import refuse

from .import_options import DEFAULT_OUT, Allocation, Force, From, NoDraws, Out, Weights, import_and_tell, numbers

GRID = "Give several to make a grid of operating models."
Curves = Annotated[
    str | None,
    typer.Option(
        metavar="NAME,...", help="The stock-recruit curves to fit and mix: beverton_holt, ricker, hockey_stick."
    ),
]
Lag = Annotated[
    int | None,
    typer.Option(
        metavar="YEARS",
        help="The years from spawning to recruitment. By default, the first age. Add 1 if age is counted in winter "
        "rings.",
    ),
]
Recent = Annotated[
    int | None,
    typer.Option(metavar="N", help="How many recent years of biology and selectivity are resampled. By default, 10."),
]
NumbersUnit = Annotated[
    str | None,
    typer.Option(
        metavar="UNIT",
        help="The unit of the numbers at age, such as ones, thousands or millions. By default it is inferred.",
    ),
]
WeightUnit = Annotated[
    str | None, typer.Option(metavar="g|kg|t", help="The unit of the weights at age. By default it is inferred.")
]


def _at_age(what: str) -> Any:
    return typer.Option(metavar="X,...", help=f"{what}: one number, or one for each age.")


def ss3(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="PATH...",
            help="A Report.sso, gzipped or not, or its folder. Give several to make a grid of operating models.",
        ),
    ],
    out: Out = DEFAULT_OUT,
    weights: Weights = None,
    force: Force = False,
    no_draws: NoDraws = False,
    from_year: From = None,
    allocation: Allocation = "f",
    fold: Annotated[
        bool, typer.Option("--fold", help="Simplify the assessment to an annual model of one area.")
    ] = False,
    steps_per_year: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="The number of steps in a year, if the assessment's years are shorter steps. Give 4 for quarters.",
        ),
    ] = None,
    last_year: Annotated[
        int | None,
        typer.Option(metavar="YEAR", help="With --steps-per-year: the calendar year that ends with the last step."),
    ] = None,
) -> None:
    """Turn a Stock Synthesis assessment (3.24 or 3.30) into a scenario, and check it against the original."""
    import_and_tell(
        "ss3",
        paths,
        out,
        weights,
        force,
        draws=not no_draws,
        from_year=from_year,
        allocation=allocation,
        fold=fold,
        steps_per_year=steps_per_year,
        last_year=last_year,
    )


def _from_r(format: str, file: str, summary: str) -> Callable[..., None]:
    """The formats that R saves all take the same options."""

    def command(
        paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help=f"{file} {GRID}")],
        out: Out = DEFAULT_OUT,
        weights: Weights = None,
        force: Force = False,
        no_draws: NoDraws = False,
        from_year: From = None,
        allocation: Allocation = "f",
        name: Annotated[
            str | None,
            typer.Option(
                "--object", metavar="NAME", help="The name of the object to import, if the file holds several."
            ),
        ] = None,
        curves: Curves = None,
        recruitment_lag: Lag = None,
        recent_years: Recent = None,
        numbers_unit: NumbersUnit = None,
        weight_unit: WeightUnit = None,
    ) -> None:
        options = _shared(no_draws, from_year, curves, recruitment_lag, recent_years, numbers_unit, weight_unit)
        import_and_tell(format, paths, out, weights, force, allocation=allocation, object=name, **options)

    command.__name__, command.__doc__ = format, f"Turn {summary} into a scenario, and check it against the original."
    return command


flr = _from_r("flr", "An .RData or .rds file with an FLStock.", "an FLStock")
sam = _from_r("sam", "An .RData or .rds file with a fit.", "a SAM fit")
asap = _from_r("asap", "An .rdat file.", "an ASAP 3 assessment")


def taf(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help=f"A folder with natage.csv. {GRID}")],
    out: Out = DEFAULT_OUT,
    weights: Weights = None,
    force: Force = False,
    no_draws: NoDraws = False,
    from_year: From = None,
    curves: Curves = None,
    recruitment_lag: Lag = None,
    recent_years: Recent = None,
    numbers_unit: NumbersUnit = None,
    weight_unit: WeightUnit = None,
    natural_mortality: Annotated[str | None, _at_age("M")] = None,
    maturity: Annotated[str | None, _at_age("The share that is mature")] = None,
    f_before_spawning: Annotated[str | None, _at_age("The share of F before spawning")] = None,
    m_before_spawning: Annotated[str | None, _at_age("The share of M before spawning")] = None,
    fbar_ages: Annotated[
        str | None, typer.Option(metavar="FIRST,LAST", help="The ages of mean F; by default inferred.")
    ] = None,
    plus_group: Annotated[
        bool | None, typer.Option("--plus-group/--no-plus-group", help="The oldest age; by default inferred.")
    ] = None,
    decimal: Annotated[
        str | None, typer.Option(metavar=".|,", help="The decimal mark, if it could be a point or a comma.")
    ] = None,
) -> None:
    """Turn a folder of ICES's TAF tables into a scenario, and check it against the original."""
    options = _shared(no_draws, from_year, curves, recruitment_lag, recent_years, numbers_unit, weight_unit)
    options |= {
        "natural_mortality": numbers("--natural-mortality", natural_mortality),
        "maturity": numbers("--maturity", maturity),
        "f_before_spawning": numbers("--f-before-spawning", f_before_spawning),
        "m_before_spawning": numbers("--m-before-spawning", m_before_spawning),
        "plus_group": plus_group,
    }
    import_and_tell("taf", paths, out, weights, force, fbar_ages=_two_ages(fbar_ages), decimal=decimal, **options)


def _shared(
    no_draws: bool,
    from_year: int | None,
    curves: str | None,
    recruitment_lag: int | None,
    recent_years: int | None,
    numbers_unit: str | None,
    weight_unit: str | None,
) -> dict[str, Any]:
    return {
        "draws": not no_draws,
        "from_year": from_year,
        "curves": None if curves is None else [name.strip() for name in curves.split(",")],
        "recruitment_lag": recruitment_lag,
        "recent_years": recent_years,
        "numbers_unit": numbers_unit,
        "weight_unit": weight_unit,
    }


def _two_ages(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if not (match := re.fullmatch(r"\s*(\d{1,3})\s*[-,: ]\s*(\d{1,3})\s*", text)):
        raise refuse("--fbar-ages", f'"{text[:80]}" is not two ages. Write it like 2,6.')
    return int(match[1]), int(match[2])
