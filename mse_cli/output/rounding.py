"""Numbers as a reader should see them: `shown` in a report, `number` in the terminal."""

import math
from collections.abc import Iterable
from typing import Any


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def largest(values: Iterable[Any]) -> float:
    return max((abs(value) for value in values if is_number(value)), default=0.0)


def shown(value: Any, scale: float | None = None) -> str:
    """A cell as text. A column shares its `scale`, so that its decimal points line up."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not is_number(value):
        return "" if value is None else str(value)
    scale = abs(value) if scale is None else scale
    if scale >= 1e13 or 0 < scale < 1e-3:
        return f"{value:.2g}"
    decimals = 4 if 0 < scale < 0.01 else 3 if scale < 10 else 1 if scale < 1000 else 0
    return f"{value:z,.{decimals}f}".replace("-", "−")


def percent(value: float, decimals: int = 1) -> str:
    """A value that is in percent already. A small risk is not rounded to none."""
    step = 10.0**-decimals
    if 0 < value < step / 2:
        return f"<{step:g}%"
    if 100 - step / 2 <= value < 100:
        return f">{100 - step:g}%"
    return f"{value:z,.{decimals}f}%".replace("-", "−")


def number(value: float, scale: float | None = None) -> str:
    """Three significant digits of `scale`, which a column shares so that its points line up."""
    scale = abs(value) if scale is None else scale
    if not math.isfinite(value):
        return str(value)
    if scale >= 1e13:
        return f"{value:.3g}"
    decimals = 3 if scale < 10 else 1 if scale < 1000 else 0
    return f"{value:,.{decimals}f}"
