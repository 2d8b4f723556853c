"""The templates and studies that come with the package."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mse_cli.files.problems import Place
from mse_cli.files.yaml_reader import parse_yaml

_PACKAGE = Path(__file__).parent.parent
# A wheel holds the folder inside the package; a checkout has it beside.
FOLDER = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"


@dataclass(frozen=True)
class Bundled:
    path: Path

    @property
    def kind(self) -> str:
        return "study" if self.path.parent == FOLDER else "template"

    @property
    def title(self) -> str:
        return str(_document(self.path).get("title", ""))

    def companions(self) -> list[Path]:
        """The bundled files that it extends or reads, directly or through another."""
        found = []
        for name in _file_names(_document(self.path)):
            if ".." not in name and (path := self.path.parent / name).is_file():
                found += [path, *(Bundled(path).companions() if path.suffix == ".yaml" else [])]
        return list(dict.fromkeys(found))


def bundled() -> dict[str, Bundled]:
    paths = [*sorted(FOLDER.glob("templates/*.yaml")), *sorted(FOLDER.glob("*.yaml"))]
    return {path.stem: Bundled(path) for path in paths}


def _document(path: Path) -> Any:
    return parse_yaml(path.read_text(encoding="utf-8"), Place(str(path), 1))


def _file_names(node: Any) -> Iterator[str]:
    if isinstance(node, dict):
        yield from (node[key] for key in ("extends", "file") if key in node)
    if isinstance(node, dict | list):
        for item in node.values() if isinstance(node, dict) else node:
            yield from _file_names(item)
