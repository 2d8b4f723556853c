"""Models that cannot be fitted are refused by name, with a ValueError."""

import numpy as np

from mse_cli.arrays import Array

from .likelihood import observations
from .model import Dome, LengthBins, Logistic, Model


def check_model(model: Model) -> None:
    _require(len(model.years) > 1 and len(model.ages) > 1, "A fit needs at least two years and two ages.")
    _require(bool(model.fishing), "A fit needs a fleet with a catch.")
    _require(set(model.f_ages or ()) <= set(model.ages), "f_ages must be among the stock's ages.")
    biology = {name: model.at_age(getattr(model, name)) for name in ("natural_mortality", "weight", "fecundity")}
    for name, values in (biology | {f"catch weight of {f}": model.catch_weight(f) for f in model.fleets}).items():
        _require(
            bool((values >= 0).all() and values.any()), f"The {name} must be 0 or more, with no gaps, and not all 0."
        )
    for name, fleet in model.fishing.items():
        catch = _amounts(model, fleet.catch, 1, f"The catch of {name}")
        _require(
            bool((model.by_year(fleet.catch_sigma) >= 0)[(catch > 0).any(0)].all()),
            f"Each catch of {name} needs a sigma.",
        )
    for name, index in model.indices.items():
        _require(index.of in (*model.fleets, "ssb", "biomass"), f"Index {name} is of {index.of}, which is not a fleet.")
        seen = (_amounts(model, index.observed, 1, f"Index {name}") > 0).any(0)
        _require(
            bool((model.by_year(index.sigma) > 0)[seen].all()), f"Each value of index {name} needs a sigma above 0."
        )
    for name, composition in model.compositions.items():
        _require(composition.of in model.fleets, f"Composition {name} is of {composition.of}, which is not a fleet.")
        counts, key = _amounts(model, composition.observed, 2, f"Composition {name}"), composition.key
        bins = len(model.ages) if key is None else model.key_by_year(key).shape[-1]
        _require(counts.shape[-1] == bins, f"Composition {name} has {counts.shape[-1]} bins, but needs {bins}.")
        sized = (model.by_year(composition.sample_size) >= 0)[(counts.sum(-1) > 0).any(0)]
        _require(bool(sized.all()), f"Each year of composition {name} needs a sample size.")
        curve = model.fleets[composition.of].selectivity
        if isinstance(curve, Logistic | Dome) and isinstance(curve.along, LengthBins) and isinstance(key, LengthBins):
            same = np.array_equal(curve.along.lengths, key.lengths)
            _require(same, f"Composition {name} must have the length bins of its fleet's selectivity.")


def _amounts(model: Model, values: Array | None, axes: int, what: str) -> Array:
    values = observations(model, values, axes)
    _require(not ((values < 0) | np.isinf(values)).any(), f"{what} has a negative or infinite value.")
    return values


def _require(holds: bool, message: str) -> None:
    if not holds:
        raise ValueError(message)
