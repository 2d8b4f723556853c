"""Names that a scenario accepts, for models and fleets."""

import re
from collections.abc import Sequence

from mse_cli.files.problems import refuse

from .description import Assessment

ENDINGS = (".gz", ".sso", ".rdata", ".rda", ".rds", ".rdat")


def printable(name: str) -> str:
    return (
        "".join(letter if letter.isprintable() and letter != "\ufffd" else "_" for letter in name[:100]).strip() or "_"
    )


def key_names(names: Sequence[str]) -> list[str]:
    """Distinct names that can stand in a dotted key."""
    keys: list[str] = []
    for name in names:
        key = re.sub(r"\W+", "_", printable(name)).strip("_") or "fleet"
        while key in keys or key == "all":
            key += "_2"
        keys.append(key)
    return keys


def model_names(assessments: Sequence[Assessment]) -> list[str]:
    """A run goes by its own name, its file's, or for a Report.sso its folder's. Runs of one name add their parent's."""
    routes = []
    for assessment in assessments:
        *folders, stem = assessment.path.resolve().parts[1:] or ("_",)
        for ending in ENDINGS:
            stem = stem[: -len(ending)] if stem.lower().endswith(ending) else stem
        route = folders if stem.lower() == "report" and folders else [*folders, stem]
        route = [*route, assessment.name] if assessment.name not in (None, route[-1]) else route
        if route in routes:
            raise refuse(assessment.path, "This run is named twice. Name it once, and give it a larger weight.")
        routes.append(route)
    for depth in (1, 2):
        names = [printable("_".join(map(str, route[-depth:]))) for route in routes]
        if len(set(names)) == len(names) and "all" not in names:
            return names
    return [f"{number}_{printable(str(route[-1]))}" for number, route in enumerate(routes, 1)]
