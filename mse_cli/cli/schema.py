"""`mse schema`"""

import json

import typer


def schema() -> None:
    """Print the JSON Schema of scenario files, for completion and help in editors."""
    from mse_cli.studies.json_schema import scenario_schema

    typer.echo(json.dumps(scenario_schema(), indent=2))
