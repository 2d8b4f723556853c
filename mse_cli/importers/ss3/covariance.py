"""Standard deviations and correlations from covar.sso."""

import re
from dataclasses import dataclass
from pathlib import Path

from .sections import as_number, beside, companion


@dataclass
class Covariance:
    """By label, in lower case."""

    sds: dict[str, float]
    correlations: dict[frozenset[str], float]
    found: bool = False  # whether the run has the file

    def is_whole(self, label: str) -> bool:
        """Whether this label has its correlation with every other. The last label's lines end last."""
        return all(frozenset((label, other)) in self.correlations for other in self.sds if other != label)


def read_covariance(report: Path, labels: str) -> Covariance:
    """Of the labels that match a pattern. It is empty if the run has no covar.sso.

    A line ends with two labels and their correlation, or with a label, _ and its standard deviation.
    """
    text = companion(report, "covar")
    covariance = Covariance({}, {}, text is not None)
    for one, other, word in re.findall(rf" ({labels}) +({labels}|_) +(\S+) *\n", text or "", re.IGNORECASE):
        if (value := as_number(word)) is None:
            continue
        if other == "_" and value > 0:
            covariance.sds[one.lower()] = value
        elif abs(value) <= 1:
            covariance.correlations[frozenset((one.lower(), other.lower()))] = value
    return covariance


def unpaired(report: Path) -> list[str]:
    """The names of the files beside a report that look like a covar.sso."""
    return sorted(file.name for name, file in beside(report).items() if re.search(r"covar.*\.sso|^covar$", name))
