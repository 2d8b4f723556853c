"""An R object as Python holds it, and the way into its parts."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from mse_cli.arrays import Array

from ..problems import InputError, refuse
from . import limits


@dataclass(slots=True, eq=False)
class RValue:
    """`data` is by kind:

    - "numbers": a flat array of doubles, with NaN for NA. Logical values and integers are numbers too.
    - "text": a list of strings, with None for NA.
    - "list": a list of RValue.
    - "symbol": its name.
    - "null", "s4" and "other": None. An S4 object's slots are its attributes. "other" is what is stepped over:
      functions, environments, compiled code, pointers, and complex or raw vectors.
    """

    kind: str
    data: Any = None
    attributes: dict[str, "RValue"] = field(default_factory=dict)

    def labels(self, attribute: str) -> list[str]:
        """An attribute that is text, such as `names` or `class`; empty if there is none."""
        value = self.attributes.get(attribute)
        return [text or "" for text in value.data] if value and value.kind == "text" else []


@dataclass(frozen=True)
class Part:
    """A value, with the file that holds it and its name there as R would write it, such as fit$data$years."""

    value: RValue
    path: Path
    name: str

    def fault(self, message: str) -> InputError:
        """The message continues the part's name."""
        return refuse(self.path, f"{self.name or 'The object'} {message}")

    def parts(self) -> dict[str, "Part"]:
        """The elements of a list or the slots of an S4 object. An element without a name goes by its position."""
        value, found = self.value, {}
        if value.kind == "list":
            names = value.labels("names")
            for position, element in enumerate(value.data, 1):
                key = names[position - 1] if position <= len(names) else ""
                key = key if key and key not in found else str(position)
                found[key] = self._inner(element, "$", key)
        elif value.kind == "s4":
            found = {key: self._inner(slot, "@", key) for key, slot in value.attributes.items() if key != "class"}
        return found

    def get(self, key: str) -> "Part | None":
        """An element or slot, or None if it is absent or NULL."""
        part = self.parts().get(key)
        return None if part is None or part.value.kind == "null" else part

    def __getitem__(self, key: str) -> "Part":
        if (part := self.get(key)) is None:
            raise self.fault(f'has no part "{key}". Save the whole object again.')
        return part

    def attribute(self, key: str) -> "Part | None":
        value = self.value.attributes.get(key)
        return self._inner(value, "@", key) if value else None

    def numbers(self) -> Array:
        """All the numbers, in R's order."""
        if self.value.kind != "numbers":
            raise self.fault("does not hold numbers.")
        return self.value.data

    def integers(self) -> list[int]:
        numbers = self.numbers()
        if len(numbers) > limits.VALUES or not (np.abs(numbers) < 2**31).all() or (numbers % 1).any():
            raise self.fault("must hold whole numbers, with none missing.")
        return numbers.astype(int).tolist()

    def number(self) -> float:
        numbers = self.numbers()
        if len(numbers) != 1 or not math.isfinite(numbers[0]):
            raise self.fault("must be one number.")
        return float(numbers[0])

    def texts(self) -> list[str]:
        """Strings, with NA as an empty one."""
        if self.value.kind != "text":
            raise self.fault("does not hold text.")
        return [text or "" for text in self.value.data]

    def array(self, *dimensions: int) -> Array:
        """The numbers in their shape, which must have one of these numbers of dimensions."""
        numbers, dim = self.numbers(), self.attribute("dim")
        shape = dim.integers() if dim else [len(numbers)]
        if len(shape) not in dimensions:
            raise self.fault(f"has {len(shape)} dimensions, but needs {' or '.join(map(str, dimensions))}.")
        if min(shape) < 1 or math.prod(shape) != len(numbers):
            raise self.fault("is empty, or its dimensions do not fit its length.")
        return numbers.reshape(shape, order="F")

    def dimnames(self, axis: int) -> list[str]:
        """The labels along one dimension, counted from 0; empty if it has none."""
        names = self.attribute("dimnames")
        axes = list(names.parts().values()) if names else []
        return axes[axis].texts() if axis < len(axes) and axes[axis].value.kind == "text" else []

    def _inner(self, value: RValue, mark: str, key: str) -> "Part":
        key = "".join(filter(str.isprintable, key[:100]))
        return Part(value, self.path, f"{self.name}{mark}{key}" if self.name else key)
