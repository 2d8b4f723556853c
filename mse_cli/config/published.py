"""A published table that a scenario's results are compared with."""

from .section import Section


class Published(Section):
    """A published table."""
