"""A search summed up for the terminal."""

from mse_cli.output.results import Results, Table


def headline(results: Results, seed: int) -> list[tuple[str, Table | str]]:
    front, detailed = results.tables["front"], results.tables["summary"].column("strategy")
    best = front.records(on_front=True)
    shown = [record for record in best if record["strategy"] in detailed]
    columns = ["strategy", *front.columns[front.columns.index("on_front") + 1 :: 2]]
    shortlist = front.column("feasible", kind="candidate")
    broken = f"On those draws, {count:,} broke a constraint. " if (count := shortlist.count(False)) else ""
    sentence = (
        f"Tried {len(results.tables['trials'].rows):,} candidates on seed {seed}. The best {len(shortlist):,} were "
        f"run again on fresh draws (seed {results.scenario.seed}). All figures here are from the fresh draws. "
        f"{broken}The front has {len(best):,}: see front.csv and front.yaml."
    )
    title = "The front" + (f", {len(shown)} of {len(best):,}" if len(shown) < len(best) else "")
    return [
        (title, Table(columns, 1, [[record[column] for column in columns] for record in shown])),
        ("", "\n".join(f"{record['strategy']}  {record['parameters']}" for record in shown)),
        ("", sentence),
    ]
