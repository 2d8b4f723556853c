"""What a run writes: its tables, its resolved scenario, and the record `run.json`."""

import hashlib
import json
import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from mse_cli.files import limits
from mse_cli.files.problems import refuse
from mse_cli.files.text import read_bytes
from mse_cli.files.yaml_writer import dump_yaml
from mse_cli.version import FORMAT, VERSION

from .csv_files import csv_bytes, text_columns
from .results import Results
from .transaction import is_inside

RECORD = "run.json"
SCENARIO = "scenario.yaml"
LIBRARIES = ("numpy", "numba", "scipy")  # those that can move the last digits of a result


def result_files(results: Results) -> dict[str, bytes]:
    """The tables and the resolved scenario, by file name."""
    files = {f"{name}.csv": csv_bytes(table) for name, table in results.tables.items()}
    return files | {SCENARIO: dump_yaml(results.scenario.layered()).encode()}


def run_record(results: Results) -> dict[str, Any]:
    """The record, before its files are listed. It holds no time, so a rerun gives the same bytes."""
    scenario = results.scenario
    return {
        "format": FORMAT,
        "study": scenario.study,
        "versions": {"mse": VERSION, "python": platform.python_version()}
        | {library: version(library) for library in LIBRARIES},
        "seed": scenario.seed,
        "inputs": dict(scenario.context.inputs),
        "plugins": [Path(plugin).as_posix() for plugin in scenario.context.plugins],
        **({"functions": [f.__name__ for f in scenario.context.functions]} if scenario.context.functions else {}),
        "warnings": list(results.warnings),
        "tables": {name: {"keys": table.keys, "text": text_columns(table)} for name, table in results.tables.items()},
        "files": {},
    }


def with_record(files: Mapping[str, bytes], record: dict[str, Any]) -> dict[str, bytes]:
    """The files and, last, the record with them added to its list."""
    listed = record["files"] | {name: fingerprint(data) for name, data in files.items()}
    text = json.dumps(record | {"files": dict(sorted(listed.items()))}, indent=2, ensure_ascii=False)
    return {**files, RECORD: f"{text}\n".encode("utf-8", "backslashreplace")}


def fingerprint(data: bytes) -> str:
    """The SHA-256 of a file, with line ends as LF, since git on Windows changes them."""
    return hashlib.sha256(data.replace(b"\r\n", b"\n")).hexdigest()


def read_record(folder: Path) -> dict[str, Any] | None:
    """The folder's record; None if it has none."""
    path = folder / RECORD
    if not path.exists():
        return None
    try:
        record = json.loads(read_bytes(path, limits.SCENARIO_BYTES))
        ours = "mse" in record["versions"]
        later = ours and record["format"] > FORMAT
        ours = ours and (later or _well_formed(record))
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        ours = False
    if not ours:
        raise refuse(path, "The file is damaged, or mse did not write it. Move it, or name another folder.")
    if later:
        reach = f"this version of mse reads up to format {FORMAT}"
        raise refuse(path, f"The results are in format {record['format']}, but {reach}. Upgrade mse.")
    return dict(record)


def _well_formed(record: dict[str, Any]) -> bool:
    """A result folder may come from anyone, so no name in it may lead outside."""
    tables = record["tables"]
    return (
        all(map(is_inside, [*record["files"].keys(), *(f"{name}.csv" for name in tables)]))
        and all(isinstance(t["keys"], int) and isinstance(t["text"], list) for t in tables.values())
        and isinstance(record["warnings"], list)
        and isinstance(record["study"], str)
    )
