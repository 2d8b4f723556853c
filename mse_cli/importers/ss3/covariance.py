"""Standard deviations and correlations from covar.sso."""

import re
from dataclasses import dataclass
from pathlib import Path

from .sections import as_number, companion


@dataclass
class Covariance:
    """By label, in lower case."""

    sds: dict[str, float]
    correlations: dict[frozenset[str], float]


def read_covariance(report: Path, labels: str) -> Covariance:
    """Of the labels that match a pattern. It is empty if the run has no covar.sso.

    A line ends with two labels and their correlation, or with a label, _ and its standard deviation.
    """
    covariance, text = Covariance({}, {}), companion(report, "covar.sso") or ""
    for one, other, word in re.findall(rf" ({labels}) +({labels}|_) +(\S+) *\n", text, re.IGNORECASE):
        if (value := as_number(word)) is None:
            continue
        if other == "_" and value > 0:
            covariance.sds[one.lower()] = value
        elif abs(value) <= 1:
            covariance.correlations[frozenset((one.lower(), other.lower()))] = value
    return covariance
