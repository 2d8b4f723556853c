"""The manual is followed as a user would follow it, and held against what the product has and writes.

A page's blocks are taken in order, in a scratch folder. One whose first line is `# name.ext` is saved as that file.
Its `r` blocks are run together, by R itself.
A `text` block is never run: it is for what needs a download, a batch system or the reader's own files.
"""

import csv
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
import yaml
from typer.main import get_command

import mse_cli
from mse_cli.cli.main import app
from mse_cli.files import limits as file_limits
from mse_cli.files.r_data import limits as r_limits
from mse_cli.scenario import limits
from mse_cli.scenario.overlay import with_value
from mse_cli.studies import kinds
from tools.reference import anchor, reference_page

ROOT = Path(__file__).parent.parent
PAGES = [path.relative_to(ROOT).as_posix() for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]]
FENCED = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"# ([\w-]+\.\w+)\n")
COPIED = ["configs", "tests/importers/small_assessment", "tests/importers/at_age/small"]
OUTSIDE = {  # a file that the reader downloads
    "docs/tutorial.md": "data/ss3/io_albacore/Report.sso.gz",
    "docs/ices-tutorial.md": "data/assessments/sam/cod.27.47d20/fit.rds",
}
SETUP_PROGRAMS = {"make", "pip"}  # the only commands of an `sh` block that are not run
CAPS = {"replicates": 40, "search.candidates": 24}

each_page = pytest.mark.parametrize("page", PAGES)


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page):
    return [(language, textwrap.dedent(body)) for language, body in FENCED.findall(text_of(page))]


def prose(page):
    return FENCED.sub("", text_of(page))


def code_spans(text):
    return re.findall(r"`([^`]+)`", text)


def lines_of(block):
    return block.replace("\\\n", " ").splitlines()


def mentioned(page, program):
    """The words after `program`, wherever a line of a block or a code span starts with it."""
    lines = [*code_spans(prose(page)), *(line for _, body in blocks(page) for line in lines_of(body))]
    return [words[1:] for line in lines if (words := line.partition(" #")[0].split())[:1] == [program]]


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """A working folder like a clone, in which every projection is cut down to CAPS as it is read."""
    for folder in COPIED:
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    load_document = kinds.load_document

    def capped(*arguments):
        document = load_document(*arguments)
        if document.get("study", "projection") == "projection":
            for key, cap in CAPS.items():
                *section, name = key.split(".")
                node = document.get(*section) if section else document
                if node and float(node.get(name, "inf")) > cap:
                    document = with_value(document, key, str(cap), document.place)
        return document

    monkeypatch.setattr(kinds, "load_document", capped)
    return tmp_path


def run_commands(mse, block):
    for line in lines_of(block):
        program, *arguments = shlex.split(line, comments=True) or [None]
        if program is not None and program not in SETUP_PROGRAMS:
            assert program == "mse", f"`{line}` cannot be run here: put it in a text block"
            result = mse(*arguments)
            assert result.exit_code == 0, f"{line}\n{result.stdout}\n{result.stderr}"


def as_scenario(block):
    """A block that is not a whole scenario is laid over the basic template."""
    whole = {"extends", "study", "years"} & set(yaml.safe_load(block))
    return block if whole else f"extends: configs/templates/basic.yaml\n{block}"


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)])
def test_a_page_can_be_followed(page, scratch, mse, test_data):
    if page in OUTSIDE:
        shutil.copy(test_data(OUTSIDE[page]), scratch)
    for language, body in blocks(page):
        assert language in ("sh", "python", "yaml", "csv", "r", "text"), f"a block of an unknown kind:\n{body}"
        named = FILE_NAME.match(body)
        path = scratch / (named[1] if named else f"unnamed.{language}")
        path.write_text(as_scenario(body) if language == "yaml" and not named else body, encoding="utf-8")
        if language == "sh":
            run_commands(mse, body)
        elif language == "python":
            runpy.run_path(str(path))
        elif language == "yaml":
            mse_cli.run(mse_cli.load(path, plugins=sorted(scratch.glob("*.py"))))


def test_the_r_page_runs_in_r(tmp_path):
    if shutil.which("Rscript") is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Rscript on PATH")
    checks = """
    stopifnot(identical(runs[[2]]$strategy, c("quota_800", "quota_1000")), is.numeric(ssb$p50), nrow(ssb) > 20)
    stopifnot(all(runs[[2]]$p_green >= runs[[1]]$p_green), !identical(runs[[1]][-1], runs[[2]][-1]))
    stopifnot(grepl("exit code 2", tryCatch(mse("run", "absent.yaml"), error = conditionMessage)))
    """
    code = [body for language, body in blocks("docs/r.md") if language == "r"]
    (tmp_path / "page.R").write_text("\n".join([*code, checks]), encoding="utf-8")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    command = ["Rscript", "--vanilla", "-e", "options(warn = 2); source('page.R', print.eval = TRUE)"]
    ran = subprocess.run(command, cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    assert (tmp_path / "ssb.pdf").read_bytes().startswith(b"%PDF")


def test_the_python_page_lists_the_public_names():
    rows = [line.split(" | ")[0] for line in prose("docs/python.md").partition("## All public")[2].splitlines()]
    assert set(re.findall(r"`(\w+)[(`]", " ".join(rows))) == set(mse_cli.__all__) - {"__version__"}


def test_the_example_of_a_new_curve_works(monkeypatch):
    from scenarios import run, small

    from mse_cli.population import curves

    monkeypatch.setattr(curves.CURVES, "entries", dict(curves.CURVES.entries))
    (example,) = [body for _, body in blocks("docs/architecture.md") if "@CURVES.add" in body]
    exec(example, dict(vars(curves)))
    at_age = run(small({"stock.natural_mortality": {"curve": "lorenzen", "m": 0.3}})).tables["at_age"]
    assert at_age.column("natural_mortality") == pytest.approx([0.3 * w**-0.288 for w in at_age.column("weight")])


def anchors(page):
    return [anchor(heading) for heading in re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)]


@pytest.mark.parametrize("page", [*PAGES, "CONTRIBUTING.md"])
def test_links_resolve(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
        file, _, fragment = link.partition("#")
        target = (ROOT / page).parent / file if file else ROOT / page
        assert target.exists(), link
        assert not fragment or anchors(target).count(fragment) == 1, link


def test_the_readme_links_to_every_page():
    assert [page for page in PAGES[1:] if f"({page})" not in text_of("README.md")] == []


def test_the_readme_orders_the_manual_as_the_index_does():
    listed = re.findall(r"^\| \[.+?\]\((\S+\.md)\)", text_of("docs/index.md"), re.MULTILINE)
    assert re.findall(r"\(docs/(\S+\.md)\)", text_of("README.md").partition("## Manual")[2]) == ["index.md", *listed]


def test_a_broken_link_fails_the_site(tmp_path):
    (command,) = re.findall(r"python (-m sphinx .+)", text_of("Makefile"))
    docs = tmp_path / "docs"
    docs.mkdir()
    shutil.copy(ROOT / "docs/conf.py", docs)
    (docs / "index.md").write_text("# Manual\n\n## Part\n\n| page |\n|---|\n| [One](one.md) |\n", encoding="utf-8")

    def build(links):
        (docs / "one.md").write_text(f"# One\n\n{links}\n", encoding="utf-8")
        return subprocess.run([sys.executable, *command.split()], cwd=tmp_path, capture_output=True, text=True)

    assert build("[a](index.md#part)").returncode == 0
    broken = build("[a](no_page.md) [b](index.md#no-heading) [c](#not-here) ![d](no_image.png)")
    assert broken.returncode == 1
    assert all(name in broken.stderr for name in ("no_page", "no-heading", "not-here", "no_image")), broken.stderr


def test_the_timeline_shows_what_a_run_does(scratch, mse):
    figure = text_of("docs/images/timeline.svg")
    timing = dict(re.findall(r">(\w+): (\d+)<", figure))
    options = " ".join(f"--set strategies.ramp.timing.{key}={value}" for key, value in timing.items())
    run_commands(
        mse,
        f"mse run configs/templates/basic.yaml --only ramp --no-report --out out {options} "
        "--set years.first=2027 --set history.0.year=2027",
    )
    with (scratch / "out/decisions.csv").open(encoding="utf-8") as file:
        _, first, second, third = list(csv.DictReader(file))[:4]
    assert re.findall(r">Data to (\d+)<", figure) == [first["data_year"], second["data_year"]]
    held = [(one["year"], str(int(following["year"]) - 1)) for one, following in ((first, second), (second, third))]
    assert re.findall(r">TAC for (\d+) to (\d+)<", figure) == held


def test_the_citation_has_the_version():
    assert yaml.safe_load(text_of("CITATION.cff"))["version"] == mse_cli.__version__


@each_page
def test_make_targets_exist(page):
    targets = re.findall(r"^([a-z-]+):", text_of("Makefile"), re.MULTILINE)
    named = {word for words in mentioned(page, "make") for word in words if re.fullmatch(r"[a-z][a-z-]*", word)}
    assert named <= set(targets)


def flags_by_command(command=None, name=""):
    command = command or get_command(app)
    found = {name: {flag for parameter in command.params for flag in parameter.opts if flag.startswith("--")}}
    for word, inner in getattr(command, "commands", {}).items():
        found |= flags_by_command(inner, f"{name} {word}".strip())
    return found


@each_page
def test_the_commands_and_flags_that_a_page_mentions_exist(page):
    commands = flags_by_command()
    for words in mentioned(page, "mse"):
        name = " ".join(words[: 2 if words[:1] == ["import"] else 1])
        flags = commands[name if name.islower() and not name.startswith("-") else ""]
        assert set(re.findall(r"--[a-z-]+", " ".join(words))) <= {*flags, "--help"}, words


def test_the_commands_page_lists_each_command_with_its_flags():
    rows = [line.split(" | ") for line in prose("docs/commands.md").splitlines() if line.startswith("| `mse ")]
    for name, flags in flags_by_command().items():
        if name not in ("", "import"):
            (row,) = [row for row in rows if re.match(rf"\| `mse {name}\b", row[0])]
            assert set(re.findall(r"--[a-z-]+", " ".join(row))) == flags, name
    assert all(flag in prose("docs/commands.md") for flag in flags_by_command()[""])


def header(path):
    with path.open(encoding="utf-8", newline="") as file:
        return next(csv.reader(file))


def test_the_results_page_has_each_file_and_column_of_a_projection(scratch, mse):
    configs = {  # between them, they call for every file
        "templates/seasons_and_areas": "--no-report",
        "bigeye_full_mse": "--no-report",
        "bigeye_three_om": "--only CF_0.4",
    }
    for name, options in configs.items():
        run_commands(mse, f"mse run configs/{name}.yaml --replicates 5 --out results/{name} {options}")
    written = {path.name: path for name in configs for path in (scratch / "results" / name).iterdir()}
    rows = dict(re.findall(r"^\| `(\w+\.\w+)` \| (.+) \|$", prose("docs/results.md"), re.MULTILINE))
    assert set(rows) == set(written)

    fleets = "|".join(mse_cli.load("configs/bigeye_three_om.yaml").operating_models[0].fleets)
    statistics = {row[2] for row in csv.reader(lines_of(written["performance.csv"].read_text(encoding="utf-8")))}
    for name, path in written.items():
        if path.suffix == ".csv":
            columns = {re.sub(rf"_({fleets})$", "_FLEET", column) for column in header(path)}
            columns -= statistics - {"statistic"} if name == "summary.csv" else set()
            listed = {column for span in code_spans(rows[name].partition(": ")[0]) for column in span.split(", ")}
            assert listed == columns, name


@pytest.mark.parametrize(
    ("page", "command"),
    [
        ("yield-per-recruit.md", "run configs/albacore_chang2001.yaml --replicates 100"),
        ("catch-only.md", "run configs/catch_only_example.yaml"),
        ("tuning.md", "tune configs/templates/basic.yaml"),
        ("tuning.md", "search configs/bigeye_three_om_search.yaml"),
    ],
)
def test_other_results_are_listed_on_their_own_page(page, command, scratch, mse):
    run_commands(mse, f"mse {command} --out out --no-report")
    common = code_spans(prose("docs/results.md"))
    words = set(re.findall(r"[\w.]+", " ".join(code_spans(prose(f"docs/{page}")))))
    own = [path for path in (scratch / "out").iterdir() if path.name not in common]
    assert own
    assert {path.name for path in own} <= words
    if command.startswith("run"):  # the others' columns are named after the scenario's statistics
        assert {column for path in own if path.suffix == ".csv" for column in header(path)} - words == set()


def test_the_table_of_limits_has_every_limit():
    table = prose("docs/input-files.md").partition("## Limits")[2]
    scale = {"MB": 10**6, "GiB": 2**30, "": 1}
    stated = [int(n.replace(",", "")) * scale[unit] for n, unit in re.findall(r"(\d[\d,]*) ?(MB|GiB|)", table)]
    every = [item for module in (limits, file_limits, r_limits) for item in vars(module).items()]
    assert sorted(stated) == sorted(value for name, value in every if name.isupper())


def test_the_scenario_reference_is_up_to_date():
    assert text_of("docs/scenario-reference.md") == reference_page(), "run `make docs`"
