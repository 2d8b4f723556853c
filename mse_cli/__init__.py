"""Management strategy evaluation for fisheries. Only the names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .version import VERSION as __version__

if TYPE_CHECKING:
    from .api.advising import advise
    from .api.comparing import compare
    from .api.importing import import_assessment
    from .api.loading import check, load, schema
    from .api.plotting import plot
    from .api.reporting import export, report
    from .api.results import open_results
    from .api.running import Progress, fit, reference_points, run, search, tune
    from .api.starting import init, templates
    from .management.advice import Advice
    from .management.observations import Observations

__all__ = [
    "Advice",
    "Observations",
    "Progress",
    "__version__",
    "advise",
    "check",
    "compare",
    "export",
    "fit",
    "import_assessment",
    "init",
    "load",
    "open_results",
    "plot",
    "reference_points",
    "report",
    "run",
    "schema",
    "search",
    "templates",
    "tune",
]

# Imported on first use, so that `mse --help` does not wait for numpy and numba.
_HOMES = {
    "api.advising": ("advise",),
    "api.comparing": ("compare",),
    "api.importing": ("import_assessment",),
    "api.loading": ("check", "load", "schema"),
    "api.plotting": ("plot",),
    "api.reporting": ("export", "report"),
    "api.results": ("open_results",),
    "api.running": ("Progress", "fit", "reference_points", "run", "search", "tune"),
    "api.starting": ("init", "templates"),
    "management.advice": ("Advice",),
    "management.observations": ("Observations",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
