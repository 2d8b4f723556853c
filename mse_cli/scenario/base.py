"""What every kind of study has in common."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, ClassVar, Self

from pydantic import AfterValidator, Field, PrivateAttr, model_validator

from mse_cli.files.problems import Mistake, Place
from mse_cli.version import FORMAT, VERSION

from .context import Context
from .overlay import with_value
from .published import PublishedTable, with_published_listed
from .section import Section, Whole, plain


def _readable(number: int) -> int:
    if number > FORMAT:
        raise Mistake(f"is {number}, but this version of mse reads up to format {FORMAT}. Upgrade mse.")
    return number


class Scenario(Section):
    """A validated scenario. Tables that it names have been read into it."""

    other_keys: ClassVar[tuple[str, ...]] = ("extends",)
    _context: Context = PrivateAttr(default_factory=Context)

    format: Annotated[int, Field(ge=1), AfterValidator(_readable)] = Field(
        FORMAT, description="The version of the scenario format."
    )
    study: str = Field(description="The kind of study.")
    title: str = Field("", description="The heading of the results.")
    notes: list[str] = Field([], description="Caveats, shown with the results.")
    seed: Whole = Field(1, ge=0, lt=2**63, description="The seed of all random draws.")
    published: list[PublishedTable] = Field([], description="Published tables to compare the results with.")

    @model_validator(mode="before")
    @classmethod
    def _published_listed(cls, node: Any) -> Any:
        return with_published_listed(node)

    def __repr__(self) -> str:
        lists = ("operating_models", "strategies", "distributions")
        facts = [f"{key}: {len(value):,}" for key, value in self if key in lists and isinstance(value, list)]
        facts += [f"{key}: {value}" for key, value in self if key in ("replicates", "seed")]
        return f"<Scenario{f' {self.title[:100]!r}' * bool(self.title)}. study: {self.study}, {', '.join(facts)}>"

    __str__ = __repr__

    @property
    def context(self) -> Context:
        """The files read, the warnings, and the facts that further values are validated against."""
        return self._context

    def only(self, names: Sequence[str]) -> Self:
        """The scenario with just the named strategies, species or distributions."""
        raise NotImplementedError

    def fingerprint(self) -> str:
        """Changes if the scenario, a file that it read or mse's version does."""
        facts = json.dumps([VERSION, self.resolved(), sorted(self.context.inputs.values())])
        return hashlib.sha256(facts.encode()).hexdigest()[:20]

    def resolved(self) -> dict[str, Any]:
        """A document that needs no other file and gives the same results."""
        return dict(plain(self))

    def layered(self, changes: Mapping[str, Any] = {}) -> dict[str, Any]:
        """The same, as a file for others to extend: what was inherited still is.

        `changes` are laid over it by dotted key, as `--set` would.
        """
        document = self._in_layers()
        for key, value in changes.items():
            document = with_value(document, key, plain(value), Place(key))
        return document

    def _in_layers(self) -> dict[str, Any]:
        return self.resolved()
