"""What is known, and what is found, while one scenario is read."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import ValidationInfo

from mse_cli.files.problems import InputError, Problem
from mse_cli.files.table_reader import InputTable

from .catalogue import Catalogue


@dataclass
class Context:
    """Validators check a value against the facts here, so that one pass finds every mistake.

    A fact is None while it is itself in error. Copies made with `replace` share the findings.
    """

    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    inputs: dict[str, str] = field(default_factory=dict)  # the SHA-256 of each file read
    tables: dict[tuple[Any, ...], dict[tuple[str, ...], InputTable]] = field(default_factory=dict)  # parsed once
    rows_read: dict[tuple[Any, ...], tuple[Any, dict[str, str]]] = field(default_factory=dict)  # a value, its columns
    # For a dotted key and the file that it names: each column read, and what it became if not that key.
    columns_read: dict[tuple[str, str], dict[str, str]] = field(default_factory=dict)
    validating: tuple[Any, tuple[str, ...]] = (None, ())  # the node under validation, and its own path
    plugins: list[Path] = field(default_factory=list)
    functions: list[Callable[..., Any]] = field(default_factory=list)  # plugins that are not files
    catalogues: dict[str, Catalogue] = field(default_factory=dict)
    years: range | None = None
    managed_years: range | None = None
    ages: range | None = None
    sexes: int | None = None
    parts: dict[str, list[str] | None] = field(default_factory=dict)  # the names under by_season and the like
    fleets: list[str] | None = None
    indices: list[str] | None = None
    states_ssb_lim: bool = False

    def raise_problems(self) -> None:
        self.tables.clear()  # a stage of reading ends here, and the context lives on with the scenario
        self.rows_read.clear()
        if self.problems:
            problems = sorted(self.problems, key=lambda p: (p.place.source, p.place.line or 0))
            self.problems.clear()
            raise InputError(*problems)


def known(info: ValidationInfo) -> Context:
    """The context of the validation under way."""
    return info.context if isinstance(info.context, Context) else Context()
