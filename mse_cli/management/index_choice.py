"""The parameter by which an estimator names its indices."""

from typing import Annotated

from pydantic import AfterValidator, Field, ValidationInfo

from mse_cli.files.problems import Mistake, suggestion
from mse_cli.scenario.context import known


def _declared(name: str, info: ValidationInfo) -> str:
    indices = known(info).indices
    if indices is not None and name not in indices:
        raise Mistake(f'is "{name}", which is not under data.indices. {suggestion(name, indices)}')
    return name


IndexName = Annotated[str, AfterValidator(_declared), Field(description="The name of an index under data.indices.")]
