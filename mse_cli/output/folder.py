"""The result folder. Its record lists the files that runs wrote, and no other file is ever touched."""

import errno
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import yaml

from mse_cli.files import limits
from mse_cli.files.problems import InputError, Place, Problem, RunError, refuse
from mse_cli.files.text import decode, read_bytes
from mse_cli.files.yaml_reader import parse_yaml
from mse_cli.scenario.limits import RESULT_BYTES

from .csv_files import parse_csv, plain_table
from .record import RECORD, SCENARIO, fingerprint, read_record, result_files, run_record, with_record
from .results import Results, Table
from .transaction import is_inside, opened, replace_files

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@dataclass
class SavedResults:
    """A run as its folder holds it. The scenario is not validated, so it needs none of the run's plugins."""

    folder: Path | None
    record: dict[str, Any]
    tables: dict[str, Table]
    scenario: dict[str, Any]

    @property
    def warnings(self) -> list[str]:
        return list(self.record["warnings"])

    @classmethod
    def of(cls, results: Results) -> Self:
        """The same view of results that are still in memory."""
        tables = {name: plain_table(table) for name, table in results.tables.items()}
        return cls(None, run_record(results), tables, results.scenario.resolved())


def check_writable(folder: Path, names: Iterable[str] = ()) -> None:
    """Refuse before a run what would be refused after it. `names` are files that it is known to write."""
    with _writing(folder):
        earlier = _earlier_files(folder)
        _refuse_clashes(folder, {SCENARIO, *names, *earlier}, earlier)


def write_results(results: Results, folder: Path, extra: Mapping[str, bytes] = {}) -> list[str]:
    """Replace the folder's earlier run, if any, by this one. Returns the names of the files."""
    files = {**result_files(results), **extra}
    inputs = {Path(name).resolve() for name in results.scenario.context.inputs}
    with _writing(folder):
        earlier = _earlier_files(folder)
        _refuse_clashes(folder, {*files, *earlier}, earlier)
        for name in earlier:
            if name not in files and (folder / name).resolve() in inputs:  # such as tuned.yaml
                files[name] = (folder / name).read_bytes()
        files = with_record(files, run_record(results))
        replace_files(folder, [RECORD, *earlier] if (folder / RECORD).exists() else [], files)
    return list(files)


def add_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Put files into a result folder, and record them, so that they go when the results go."""
    _require_folder(folder)
    with _writing(folder):
        record, earlier = _require_record(folder), _earlier_files(folder)
        _refuse_clashes(folder, files, earlier)
        replaced = [name for name in files if name in earlier]
        replace_files(folder, [RECORD, *replaced], with_record(files, record))


def write_new_file(path: Path, data: bytes) -> None:
    """Write a file that must not exist yet."""
    with _explained(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            file = path.open("xb")
        except FileExistsError:
            raise refuse(path, "The file exists already. Move it, or choose another name.") from None
        try:
            with file:
                file.write(data)
        except BaseException:
            path.unlink()
            raise


def write_together(folder: Path, files: Mapping[str, bytes], replace: bool) -> None:
    """Add files to a folder of the user's, all or none. Those of the same names go only if `replace` is set."""
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with opened(folder):
            old = [name for name in files if os.path.lexists(folder / name)]
            for name in old:
                check_replaceable(folder / name, replace)
            replace_files(folder, old, files)


def check_replaceable(path: Path, replace: bool) -> None:
    if os.path.lexists(path) and not replace:
        raise refuse(path, "The file exists already. Choose another --out, or add --force to replace it.")
    if os.path.lexists(path) and (path.is_symlink() or not path.is_file()):
        raise refuse(
            path, "A folder or a link has the name of a file that must be written. Move it, or choose another --out."
        )


def read_results(folder: Path) -> SavedResults:
    with _reading(folder):
        record = _require_record(folder)
        tables = _read_tables(folder, record["tables"], record)
        return SavedResults(folder, record, tables, _read_scenario(folder / SCENARIO))


def read_expected(folder: Path, like: SavedResults) -> SavedResults:
    """Whichever tables a folder holds. Without a record of its own, they are laid out as in `like`."""
    with _reading(folder):
        record = read_record(folder)
        names = sorted(path.stem for path in folder.glob("[!.]*.csv"))
        if record is not None:
            names = [name for name in record["tables"] if name in names]
        scenario = _read_scenario(folder / SCENARIO) if record and (folder / SCENARIO).exists() else {}
        record = record or like.record
        return SavedResults(folder, record, _read_tables(folder, names, record), scenario)


def _read_tables(folder: Path, names: Iterable[str], record: dict[str, Any]) -> dict[str, Table]:
    tables = {}
    for name in names:
        path, layout = folder / f"{name}.csv", record["tables"].get(name, {"keys": 0, "text": []})
        text = decode(read_bytes(path, RESULT_BYTES), path)
        tables[name] = parse_csv(text, path, layout["keys"], layout["text"])
    return tables


def _read_scenario(path: Path) -> dict[str, Any]:
    text = decode(read_bytes(path, limits.SCENARIO_BYTES), path)
    # Our reader holds the file to the limits; PyYAML then gives the values their types.
    if isinstance(parse_yaml(text, Place(str(path), 1)), dict):
        with suppress(yaml.YAMLError, ValueError):
            return dict(yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))
    raise refuse(path, "The file is damaged. Run the scenario again to write a new one.")


def _require_folder(folder: Path) -> None:
    if not os.path.isdir(folder):  # noqa: PTH112 (Path.is_dir raises for a name that is too long)
        raise refuse(folder, "There is no such folder. Name one that `mse run` wrote.")


def _require_record(folder: Path) -> dict[str, Any]:
    record = read_record(folder)
    if record is None:
        raise refuse(folder, f"This is not a result folder: it has no {RECORD}. Name one that `mse run` wrote.")
    return record


def _earlier_files(folder: Path) -> dict[str, str]:
    """The fingerprints of the earlier run's files that are still there."""
    listed = (read_record(folder) or {"files": {}})["files"]
    return {name: digest for name, digest in listed.items() if os.path.lexists(folder / name)}


def _refuse_clashes(folder: Path, names: Iterable[str], earlier: Mapping[str, str]) -> None:
    problems = []
    for name in sorted(names):
        if not is_inside(name):
            raise refuse(folder, f'"{name}" cannot be the name of a file in this folder. Choose a plainer name.')
        path, fault = folder / name, None
        for parent in (folder / part for part in Path(name).parents[:-1]):
            if parent.is_symlink() or parent.is_file():
                path, fault = parent, "A folder is needed here"
        if fault is None and os.path.lexists(path):
            if name not in earlier:
                fault = "No run wrote this file, and this run would overwrite it"
            elif not path.is_file() or fingerprint(path.read_bytes()) != earlier[name]:
                fault = "This file has been changed since a run wrote it, and the changes would be lost"
        if fault:
            problems.append(Problem(Place(str(path)), f"{fault}. Move it, or write to another folder."))
    if problems:
        raise InputError(*problems)


@contextmanager
def _reading(folder: Path) -> Iterator[None]:
    _require_folder(folder)
    with ExitStack() as stack:
        with suppress(OSError):  # a folder that we cannot write to is read as it stands
            stack.enter_context(opened(folder))
        try:
            yield
        except OSError as error:
            raise refuse(folder, f"Cannot read the folder: {error.strerror}. Check its permissions.") from None


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    """Make and lock the folder. Folders made here go again if they are left empty."""
    with _explained(folder), ExitStack() as stack:
        for retries in reversed(range(20)):
            try:
                for path in (*reversed(folder.parents), folder):
                    if not path.is_dir():
                        path.mkdir(exist_ok=True)
                        stack.callback(_remove_if_empty, path)
                stack.enter_context(opened(folder))
                break
            except (FileNotFoundError, FileExistsError):  # another run has just removed it in the same way
                if not retries:
                    raise
        yield


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (FileExistsError, NotADirectoryError):
        raise refuse(path, "This is a file, but a folder is needed. Choose another path.") from None
    except OSError as error:
        if error.errno in NO_ROOM:
            cure = "Nothing was changed. Free some space, or write elsewhere."
            raise RunError(f"{path}  There is no room to write: {error.strerror}. {cure}") from None
        cure = "Check the permissions, close any program that has the results open, or write elsewhere."
        raise refuse(path, f"Cannot write here: {error.strerror}. {cure}") from None


def read_intact(folder: Path) -> SavedResults:
    """Reports and figures carry the run's title and seed, so they are not made from edited numbers."""
    saved = read_results(folder)
    for name in [SCENARIO, *(f"{table}.csv" for table in saved.tables)]:
        if fingerprint((folder / name).read_bytes()) != saved.record["files"].get(name):
            cure = "Put the original back, or move this one away and run the scenario again."
            raise refuse(folder / name, f"This file has been changed since the run wrote it. {cure}")
    return saved
