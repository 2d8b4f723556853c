"""Small scenarios for tests: from a dictionary, through a YAML file, to results."""

import copy
import tempfile
from pathlib import Path

import numpy as np
import yaml

import mse_cli

CONFIGS = Path(__file__).parent.parent / "configs"
SMALL = {
    "replicates": 1,
    "years": {"first": 2001, "last": 2010},
    "stock": {
        "ages": {"first": 1, "last": 6},
        "natural_mortality": 0.25,
        "weight": [0.4, 1.1, 2.0, 2.9, 3.6, 4.4],
        "maturity": [0, 0.2, 0.7, 1, 1, 1],
        "recruitment": {"model": "beverton_holt", "r0": 1_000_000, "steepness": 0.7},
        "initial": {"equilibrium_f": 0.2},
    },
    "fleets": {"trawl": {"selectivity": [0.2, 0.8, 1, 1, 0.8, 0.6]}},
    "strategies": [{"name": "steady", "rule": "constant_f", "f": 0.2}],
    "output": {"sample": "all"},
}
TWO_FLEETS = {
    "trawl": {"selectivity": [0.2, 0.8, 1, 1, 0.8, 0.6], "share": 0.7},
    "line": {"selectivity": [0, 0.1, 0.4, 0.8, 1, 1], "share": 0.3},
}
NOISE = {
    "recruitment": {"sigma": 0.5, "autocorrelation": 0.3},
    "ssb_estimate": {"sigma": 0.2},
    "implementation": {"sigma": 0.1},
}


def changed(document, dotted=None, /, **top):
    """A copy in which each dotted or top-level key has its value replaced. None removes the key."""
    document = copy.deepcopy(document)
    for path, value in (top | (dotted or {})).items():
        *parents, key = path.split(".") if isinstance(path, str) else path
        node = document
        for parent in parents:
            node = node[int(parent)] if isinstance(node, list) else node.setdefault(parent, {})
        if value is None:
            node.pop(key, None)
        else:
            node[int(key) if isinstance(node, list) else key] = copy.deepcopy(value)
    return document


def small(dotted=None, /, **top):
    """A six-age stock without noise, in equilibrium at F = 0.2 (SSB0 is about 9,400 t), with changes."""
    return changed(SMALL, dotted, **top)


def strategy(rule, name="tested", **settings):
    return {"name": name, "rule": rule, **settings}


def history(control, values, first=2001):
    return [{"year": year, control: value} for year, value in enumerate(values, start=first)]


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):
    def ignore_aliases(self, data):
        return True


_Dumper.add_multi_representer(np.ndarray, lambda dumper, value: dumper.represent_data(value.tolist()))
_Dumper.add_multi_representer(np.generic, lambda dumper, value: dumper.represent_data(value.item()))


def write(document, folder, name="scenario.yaml"):
    """A dictionary is written with one value to a line; text is written as it is."""
    path = Path(folder) / name
    text = document if isinstance(document, str) else yaml.dump(document, Dumper=_Dumper, sort_keys=False)
    path.write_text(text, encoding="utf-8")
    return path


def load(document, overrides=None, plugin=None):
    """`plugin` is the source of a file of rules."""
    with tempfile.TemporaryDirectory() as folder:
        plugins = [write(plugin, folder, "rules.py")] if plugin else []
        return mse_cli.load(write(document, folder), overrides or {}, plugins)


def run(document, overrides=None, plugin=None, threads=1):
    return mse_cli.run(load(document, overrides, plugin), threads=threads)


def series(results, column, strategy=None, model=None, table="sample"):
    """A column of sample.csv or decisions.csv as replicates × years, with NaN for empty cells."""
    found = results.tables[table]
    rows = [row for row in found.rows if model in (None, row[0]) and strategy in (None, row[1])]
    assert len({tuple(row[:2]) for row in rows}) == 1, "name one strategy and one operating model"
    position = list(found.columns).index(column)
    return np.array([row[position] for row in rows], dtype=float).reshape(rows[-1][2], -1)


def decided(results, column, strategy=None, model=None):
    """A column of decisions.csv as replicates × decisions."""
    return series(results, column, strategy, model, "decisions")


def only_row(results, table, **where):
    """The one row that has these values, as a dictionary."""
    (record,) = results.tables[table].records(**where)
    return record


def reference_points(results, model="all", source="derived"):
    records = results.tables["reference_points"].records(operating_model=model, source=source)
    return {record["name"]: record["value"] for record in records}


def rows_of(results):
    """Every table's rows, for comparing whole runs."""
    return {name: [tuple(row) for row in table.rows] for name, table in results.tables.items()}


WITH_LENGTHS = small(
    {
        "years.last": 2026,
        "stock.length": [20.5, 33.5, 43.5, 50.5, 55.5, 59.5],
        "stock.length_cv": 0.1,
        "stock.initial.equilibrium_f": 0,
    },
    replicates=6,
    errors={"recruitment": {"sigma": 0.5}},
    history=history("f", [0.1] * 4 + [0.4] * 8),
    data={
        "indices": {"survey": {"of": "ssb", "error": {"sigma": 0.2}}},
        "lengths": {"trawl": {"sample_size": 100, "bins": {"first": 10, "last": 80, "width": 2}}},
    },
)
