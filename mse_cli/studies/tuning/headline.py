"""A tuning summed up for the terminal."""

from mse_cli.output.results import Results, Table
from mse_cli.output.rounding import number


def headline(results: Results) -> list[tuple[str, Table | str]]:
    parts: list[tuple[str, Table | str]] = []
    for record in results.tables["tuning"].records():
        if record["value"] is None:
            continue
        value = f"{record['value']:.10g}" + (f" * {record['multiple_of']}" if record["multiple_of"] else "")
        lines = [f"{record['statistic']}, target {record['target']:,.7g}:"]
        for column, draws, seed in (("achieved", "tuning", "seed"), ("fresh", "fresh", "fresh_seed")):
            figure, error = record[column], number(record[f"{column}_standard_error"], abs(record[column]))
            lines.append(f"  {number(figure)} (standard error {error}) on the {draws} draws, seed {record[seed]}")
        parts.append((f"Tuned {record['strategy']}: {record['parameter']} = {value}", "\n".join(lines)))
    return parts
