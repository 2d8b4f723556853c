"""Management strategy evaluation for fisheries. Only the names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .version import VERSION as __version__

if TYPE_CHECKING:
    from .api import import_assessment, load, run
    from .management.advice import Advice
    from .management.observations import Observations
    from .studies.advice.job import advise

__all__ = ["Advice", "Observations", "__version__", "advise", "import_assessment", "load", "run"]

# Imported on first use, so that `mse --help` does not wait for numpy and numba.
_HOMES = {
    "advise": "studies.advice.job",
    "import_assessment": "api",
    "load": "api",
    "run": "api",
    "Advice": "management.advice",
    "Observations": "management.observations",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
