"""`mse schema`"""

import json

import typer

import mse_cli


def schema() -> None:
    """Print the JSON Schema of scenario files, for completion and help in editors."""
    typer.echo(json.dumps(mse_cli.schema(), indent=2))
