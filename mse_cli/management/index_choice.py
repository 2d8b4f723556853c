"""The parameter by which an estimator names its indices: one name, or several with weights."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import AfterValidator, Field, Tag, ValidationInfo

from mse_cli.files.problems import Mistake, suggestion
from mse_cli.scenario.context import known
from mse_cli.scenario.section import Positive
from mse_cli.scenario.values import forms


def _declared(name: str, info: ValidationInfo) -> str:
    indices = known(info).indices
    if indices is not None and name not in indices:
        raise Mistake(f'is "{name}", which is not under data.indices. {suggestion(name, indices)}')
    return name


IndexName = Annotated[str, AfterValidator(_declared), Field(description="The name of an index under data.indices.")]


def _all_declared(weights: dict[str, float], info: ValidationInfo) -> dict[str, float]:
    if not weights:
        raise Mistake("names no index. Give a name, or names with weights, as in {cpue: 2, survey: 1}.")
    indices = known(info).indices
    for name in weights:
        if indices is not None and name not in indices:
            raise Mistake(f"is not under data.indices. {suggestion(name, indices)}", name)
    return weights


IndexChoice = Annotated[
    Annotated[IndexName, Tag("<number>")]
    | Annotated[dict[str, Positive], AfterValidator(_all_declared), Tag("<mapping>")],
    forms("<number>", "<mapping>"),
    Field(description="The name of an index under data.indices, or several names with weights: {cpue: 2, survey: 1}."),
]


def index_weights(choice: str | Mapping[str, float]) -> Mapping[str, float]:
    """Each chosen index's weight, in the order written."""
    return {choice: 1.0} if isinstance(choice, str) else choice
