"""A model and its data as the kernel takes them, and the way from a start to the optimum."""

from typing import NamedTuple

import numpy as np

from mse_cli.arrays import Array, Mask
from mse_cli.kernel.catch_at_age.graph import sensitivity_rows, values_at
from mse_cli.kernel.catch_at_age.likelihood import Terms
from mse_cli.kernel.catch_at_age.optimiser import minimise

from .checks import check_model
from .dynamics import NO_FISHING, Dynamics
from .expression import Value, stack, stored
from .likelihood import components, observations
from .model import Model
from .parameters import Unknowns

STARTING_F = (0.2, 0.04, 0.8)  # in the year of the largest catch, for each cold start
LOOSE_CATCH_SIGMAS = (0.2, 0.01)  # a cold start fits the catch to these first...
LOOSE_TOLERANCE = 0.1  # ...until the predicted gain is under this
TRIFLE = 1e-3  # of the objective


class Optimum(NamedTuple):
    point: Array
    objective: float
    converged: bool
    iterations: int


class Problem:
    """The graph depends on no observation, so a replicate's result does not depend on the others'.

    Points are parameters on their estimated scale. Arrays of points and of data have the replicates first.
    One thread at a time may use a problem.
    """

    def __init__(self, model: Model) -> None:
        check_model(model)
        self.model, unknowns = model, Unknowns()
        stock, recorder = Dynamics(model, unknowns), unknowns.recorder
        parts = list(components(stock))
        fitted = [recorder.nodes_of(part.fitted) for part in parts]
        needed = recorder.size  # by the likelihood: the optimiser is spared the nodes that only give outputs
        outputs = {name: recorder.nodes_of(values) for name, values in _outputs(stock).items()}
        order = np.argsort([unknown.row for unknown in unknowns.listed], kind="stable")
        self.unknowns = [unknowns.listed[i] for i in order]
        self.column = {unknown.name: i for i, unknown in enumerate(self.unknowns)}
        self.whole_graph, number = recorder.graph(np.array(unknowns.nodes)[order])
        self.graph = self.whole_graph._replace(constant=self.whole_graph.constant[:needed])
        self.outputs = {name: number[nodes] for name, nodes in outputs.items()}

        self.replicates = max(len(values) for part in parts for values in (part.observed, part.weight))
        ends = np.cumsum([nodes.size for nodes in fitted])
        self.places = {
            (p.kind, p.name): slice(end - n.size, end) for p, n, end in zip(parts, fitted, ends, strict=True)
        }
        self.term_nodes = number[np.concatenate([nodes.ravel() for nodes in fitted])]
        self.normal_terms = sum(n.size for p, n in zip(parts, fitted, strict=True) if p.kind != "composition")
        self.observed, self.weight = np.empty((2, self.replicates, ends[-1]))
        for part, nodes, place in zip(parts, fitted, self.places.values(), strict=True):
            for whole, values in ((self.observed, part.observed), (self.weight, part.weight)):
                whole[:, place] = np.broadcast_to(values, (len(values), *nodes.shape)).reshape(len(values), -1)

        # Each of these is fleets × years.
        self.f_columns = np.array([[self.column[f"f.{name}.{y}"] for y in model.years] for name in model.fishing])
        self.catch_terms = np.array([np.r_[self.places["catch", name]] for name in model.fishing])
        self._set_bounds()
        self.rows = sensitivity_rows(self.graph)
        self.sensitivity = np.empty(self.rows[-1])

    def _set_bounds(self) -> None:
        """F is held at 0 in a year without catch, and q at 1 for an index without values."""
        self.lower = np.tile([float(unknown.lower) for unknown in self.unknowns], (self.replicates, 1))
        self.upper = np.tile([float(unknown.upper) for unknown in self.unknowns], (self.replicates, 1))
        for columns, fleet in zip(self.f_columns, self.model.fishing.values(), strict=True):
            closed = observations(self.model, fleet.catch, 1) == 0
            self.upper[:, columns] = np.where(closed, NO_FISHING, self.upper[:, columns])
        for name in self.model.indices:
            empty = ~self.weight[:, self.places["index", name]].any(axis=1)
            self.lower[empty, self.column[f"q.{name}"]] = self.upper[empty, self.column[f"q.{name}"]] = 0

    def terms(self, replicate: int = 0) -> Terms:
        return Terms(self.normal_terms, self.term_nodes, self.observed[replicate], self.weight[replicate])

    def values(self, points: Array) -> dict[str, Array]:
        """Each output, with the points as its last axis."""
        found = values_at(
            self.whole_graph, points, np.concatenate([np.ravel(nodes) for nodes in self.outputs.values()])
        )
        parts = np.split(found.T, np.cumsum([nodes.size for nodes in self.outputs.values()])[:-1])
        pairs = zip(self.outputs.items(), parts, strict=True)
        values = {name: part.reshape(*nodes.shape, len(points)) for (name, nodes), part in pairs}
        fishing = (points[:, self.f_columns] > NO_FISHING).transpose(1, 2, 0)
        for name in ("fleet_f", "fleet_catch"):
            values[name] *= fishing
        for name in ("f", "catch"):
            values[name] *= fishing.any(axis=0)
        return values

    def from_cold(self, replicate: int, tolerance: float, every_start: bool) -> Optimum:
        """The best optimum from each of `STARTING_F`, or the first that converges."""
        found = []
        for f in STARTING_F:
            point, iterations = self.cold_start(replicate, f), 0
            for sigma in LOOSE_CATCH_SIGMAS:
                weight = self.weight[replicate].copy()
                if weight[self.catch_terms].max() > 1.01 / sigma**2:
                    weight[self.catch_terms] = np.minimum(weight[self.catch_terms], 1 / sigma**2)
                    iterations += self.descend(replicate, point, LOOSE_TOLERANCE, weight).iterations
            optimum = self.descend(replicate, point, tolerance)
            found.append(optimum._replace(iterations=iterations + optimum.iterations))
            if optimum.converged and not every_start:
                break
        return best(found)

    def descend(self, replicate: int, point: Array, tolerance: float, weight: Array | None = None) -> Optimum:
        """Move `point` to the nearest optimum."""
        terms = self.terms(replicate) if weight is None else self.terms(replicate)._replace(weight=weight)
        lower, upper = self.lower[replicate], self.upper[replicate]
        np.clip(point, lower, upper, out=point)
        return Optimum(point, *minimise(self.graph, terms, lower, upper, tolerance, point, self.rows, self.sensitivity))

    def cold_start(self, replicate: int, highest_f: float) -> Array:
        """F in proportion to the catch, with the R0 and q that then fit best. So a poor R0 does no harm."""
        point = np.array([float(unknown.start) for unknown in self.unknowns])
        known = self.weight[replicate, self.catch_terms] > 0
        catch = np.exp(self.observed[replicate, self.catch_terms]) * known
        catch = np.where(known, catch, (catch.sum(1, keepdims=True) + 1e-9) / (known.sum(1, keepdims=True) + 1e-9))
        catch *= self.upper[replicate, self.f_columns] > NO_FISHING
        point[self.f_columns] = np.log(highest_f * catch / (catch.sum(axis=0).max() or 1) + 1e-20)
        if "r0" in self.column:
            self._shift(replicate, point, {"r0": self.catch_terms.ravel()})
        self._match_catch(replicate, point, np.ones(known.shape, bool))
        self._shift(replicate, point, {f"q.{name}": self.places["index", name] for name in self.model.indices})
        return point

    def warm_start(self, replicate: int, point: Array) -> Array:
        """Fill the NaNs of an earlier optimum: deviations are 0, and F is near what takes the catch."""
        new = np.isnan(point)
        log_f, log_catch = point[self.f_columns], self.observed[replicate, self.catch_terms]
        known = (log_f > NO_FISHING) & (self.weight[replicate, self.catch_terms] > 0)
        fleets, last = np.arange(len(known)), known.shape[1] - 1 - known[:, ::-1].argmax(axis=1)
        rate = np.where(known.any(axis=1), log_f[fleets, last] - log_catch[fleets, last], -log_catch.max() - 3)
        log_catch = np.where(self.weight[replicate, self.catch_terms] > 0, log_catch, log_catch[fleets, last, None])
        point[self.f_columns] = np.where(new[self.f_columns], np.minimum(rate[:, None] + log_catch, 0.5), log_f)
        for i in np.flatnonzero(np.isnan(point)):
            point[i] = self.unknowns[i].start
        self._match_catch(replicate, point, new[self.f_columns])
        unset = [name for name in self.model.indices if point[self.column[f"q.{name}"]] == 0]
        if unset:
            self._shift(replicate, point, {f"q.{name}": self.places["index", name] for name in unset})
        return point

    def _misses(self, replicate: int, point: Array) -> Array:
        """Observed less fitted for the normal terms; 0 in a gap."""
        np.clip(point, self.lower[replicate], self.upper[replicate], out=point)
        normal = slice(self.normal_terms)
        fitted = values_at(self.graph, point[None], self.term_nodes[normal])[0]
        return np.where(self.weight[replicate, normal] > 0, self.observed[replicate, normal] - fitted, 0)

    def _shift(self, replicate: int, point: Array, terms: dict[str, np.ndarray | slice]) -> None:
        """Move each named parameter by the mean miss of its terms."""
        misses = self._misses(replicate, point)
        for name, place in terms.items():
            point[self.column[name]] += misses[place].sum() / max(np.count_nonzero(misses[place]), 1)

    def _match_catch(self, replicate: int, point: Array, chosen: Mask) -> None:
        misses = self._misses(replicate, point)[self.catch_terms]
        point[self.f_columns] += np.minimum(misses, 1) * chosen


def best(found: list[Optimum]) -> Optimum:
    """The first that converged and is as low as any, but for a trifle; or else the lowest."""
    lowest = min(found, key=lambda optimum: optimum.objective)
    return next((each for each in found if each.converged and each.objective < lowest.objective + TRIFLE), lowest)


def _outputs(stock: Dynamics) -> dict[str, Value]:
    model = stock.model
    catch = stack([(at_age * model.catch_weight(name)).sum(-1) for name, at_age in stock.catch_at_age.items()])
    catch = stored(catch)
    return {
        "ssb": stock.ssb[:-1],
        "recruits": stock.numbers[:-1, 0],
        "f": stock.reported_f(stock.fleet_f),
        "biomass": (stock.numbers[:-1] * (model.at_age(model.weight) * model.present)).sum(-1),
        "depletion": stock.ssb[:-1] / stock.ssb0,
        "catch": catch.sum(0),
        "fleet_catch": catch,
        "fleet_f": stack(list(stock.fleet_f.values())),
        "numbers": stock.numbers,
        "next_ssb": stock.ssb[-1],
        "natural_mortality": stock.m,
        "selectivity": stack([selectivity.at_age for selectivity in stock.selectivity.values()]),
        "ssb0": stock.ssb0,
        "initial_depletion": stock.initial_ssb / stock.ssb0,
        "initial_spawners_per_recruit": stock.initial_spawners,
        "curve": stack([stock.curve.a, stock.curve.b]),
    }
