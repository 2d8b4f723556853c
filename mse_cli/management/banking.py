"""Banking and borrowing: quota that the fishery moves from one year to the next."""

import numpy as np

from mse_cli.arrays import Array, Mask
from mse_cli.scenario.keys.strategy import Limits
from mse_cli.scenario.threshold import resolve

from .observations import Observations
from .rounding import at_least


def may_transfer(limits: Limits | None, seen: Observations) -> Mask | bool:
    if limits is None or limits.transfers_above is None:
        return True
    allowed: Mask = at_least(seen.ssb, resolve(limits.transfers_above, seen.reference_point))
    return allowed


class Account:
    """The fishery banks all that it may in one year, and borrows all that it may in the next, and so on."""

    def __init__(self, limits: Limits | None) -> None:
        shares = (limits.banking, limits.borrowing) if limits else (None, None)
        self.in_use = any(share is not None for share in shares)
        self.banking, self.borrowing = (0.0 if share is None else share for share in shares)
        self.balance: Array | float = 0.0  # tonnes banked, or owed if below 0
        self.years = 0

    def quota(self, tac: Array, allowed: Mask | bool) -> Array:
        """The next year's catch: TAC(y) (1 + ρ(y)) − TAC(y − 1) ρ(y − 1). What cannot be settled is carried on."""
        if not self.in_use:
            return tac
        share = self.borrowing if self.years % 2 else -self.banking
        quota = np.where(tac > 0, np.maximum(tac * (1 + share * allowed) + self.balance, 0.0), 0.0)
        self.balance, self.years = self.balance + tac - quota, self.years + 1
        return quota
