"""What import-linter's contracts do not cover: circles between modules, and the size of folders."""

from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

import mse_cli

MOST_MODULES = 21


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph("mse_cli", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports)


def test_no_folder_is_a_heap():
    sizes = Counter(path.parent for path in Path(mse_cli.__file__).parent.rglob("*.py") if path.stem != "__init__")
    assert {folder.name: size for folder, size in sizes.items() if size > MOST_MODULES} == {}
