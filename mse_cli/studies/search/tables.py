"""The tables of a search."""

from collections.abc import Sequence

import yaml

from mse_cli.arrays import Array
from mse_cli.files.yaml_writer import ESCAPED, dump_yaml
from mse_cli.output.results import Table
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.section import as_written, plain
from mse_cli.studies.projection.keys.varying import Axis

from .front import Judge
from .sampling import Candidate


def _verdicts(judge: Judge, figures: Array) -> tuple[list[str], list[tuple[bool | float, ...]]]:
    """The columns and cells with which both tables end."""
    columns = [name + suffix for name in judge.statistics for suffix in ("", "_standard_error")]
    feasible, on_front = (judge.violation(figures) == 0).tolist(), judge.on_front(figures).tolist()
    cells = [(feasible[row], on_front[row], *own.ravel().tolist()) for row, own in enumerate(figures)]
    return ["feasible", "on_front", *columns], cells


def _column(axis: Axis) -> str:
    return f"parameter_{axis.parameter}" + (f"_over_{axis.of}" if axis.of else "")


def trials_table(candidates: Sequence[Candidate], judge: Judge, figures: Array) -> Table:
    """Every candidate on the search's own draws, with a column of numbers for each parameter."""
    values = [{_column(axis): value for axis, value in c.values.items()} for c in candidates]
    parameters = list(dict.fromkeys(column for own in values for column in own))
    columns, verdicts = _verdicts(judge, figures)
    table = Table(["strategy", "varied_from", "rule", "round", *parameters, *columns], 1)
    for candidate, own, verdict in zip(candidates, values, verdicts, strict=True):
        labels = candidate.strategy.name, candidate.space.template.name, candidate.strategy.rule
        table.rows.append((*labels, candidate.round, *map(own.get, parameters), *verdict))
    return table


def _one_line(strategy: Strategy) -> str:
    node = yaml.compose(dump_yaml(as_written(strategy)), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    assert isinstance(node, yaml.MappingNode)
    node.flow_style = True
    line = yaml.serialize(node, allow_unicode=True, width=2**30).strip()
    return ESCAPED.sub(lambda match: f"\\u{ord(match[0]):04x}", line)


def front_table(own: Sequence[Strategy], shortlist: Sequence[Candidate], judge: Judge, figures: Array) -> Table:
    """The scenario's own strategies, then the shortlist, all on fresh draws."""
    described = [
        (strategy, "scenario", {key: plain(v) for key, v in strategy.parameters.items() if v is not None})
        for strategy in own
    ] + [
        (c.strategy, "candidate", {axis.parameter: axis.text(value) for axis, value in c.values.items()})
        for c in shortlist
    ]
    columns, verdicts = _verdicts(judge, figures)
    table = Table(["strategy", "kind", "rule", "parameters", "yaml", *columns], 1)
    for (strategy, kind, values), verdict in zip(described, verdicts, strict=True):
        parameters = ", ".join(f"{key}: {value}" for key, value in values.items())
        line = _one_line(strategy)
        table.rows.append((strategy.name, kind, strategy.rule, parameters, line, *verdict))
    return table
