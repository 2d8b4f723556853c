"""kobe_matrix.md, as a Markdown parser reads it."""

import csv
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt
from scenarios import NOISE, run, small, strategy, write

from mse_cli.studies.projection.kobe_markdown import escaped, kobe_markdown

PLAIN_TAGS = {"page", "h1", "h2", "h3", "p", "table", "thead", "tbody", "tr", "th", "td"}
AWKWARD = [
    "a|b",
    "a\\|b",
    "`code`",
    "</td><b>x",
    "[link](page.html) ![image](x.png)",
    "<https://example.org>",
    "*bold* _slanted_ ~~gone~~ CF_0.4",
    "&amp; #",
    "ends\\",
]


def parsed(text):
    return ElementTree.fromstring(f"<page>{MarkdownIt().enable(['table', 'strikethrough']).render(text)}</page>")


def cells(table):
    return [[cell.text for cell in row] for row in table.iter("tr")]


def test_strategies_go_down_and_years_across_with_the_numbers_of_the_csv(mse, tmp_path):
    scenario = small(
        errors=NOISE,
        replicates=30,
        operating_models=[{"name": "low", "stock": {"recruitment": {"steepness": 0.5}}}, {"name": "high"}],
        strategies=[strategy("constant_f", "light", f=0.2), strategy("constant_f", "heavy", f=0.35)],
        kobe={"periods": [[2006, 2010]], "statistics": ["mean_catch"]},
    )
    mse("run", write(scenario, tmp_path), "--out", tmp_path / "out", "--no-report")
    page = parsed((tmp_path / "out/kobe_matrix.md").read_text(encoding="utf-8"))
    tables = iter(map(cells, page.iter("table")))
    titles = iter(heading.text for heading in page.iter("h3"))

    def column(file, name, **where):
        with (tmp_path / f"out/{file}.csv").open(encoding="utf-8") as lines:
            return [float(row[name]) for row in csv.DictReader(lines) if where.items() <= row.items()]

    assert [h.text for h in page.iter("h2")] == ["All models, weighted", "Operating model low", "Operating model high"]
    for model in ("all", "low", "high"):
        for objective in ("f_below_msy", "ssb_above_msy", "green"):
            head, *rows = next(tables)
            assert next(titles).startswith(f"{objective}: ")
            assert head == ["strategy", *map(str, range(2001, 2011)), "2006–2010"]
            assert [row[0] for row in rows] == ["light", "heavy"]
            for name, *shown in rows:
                exact = column("kobe_matrix", "probability", operating_model=model, strategy=name, objective=objective)
                assert [int(cell) for cell in shown] == [round(100 * value) for value in exact]
        assert next(titles).startswith("mean_catch (tonnes): ")
        for name, *shown in next(tables)[1:]:
            exact = column("kobe_statistics", "value", operating_model=model, strategy=name)
            assert [float(cell.replace(",", "")) for cell in shown] == pytest.approx(exact, abs=0.5)
    assert next(tables, None) is None


@pytest.mark.parametrize("name", AWKWARD)
def test_names_stay_text(name):
    scenario = small(
        operating_models=[{"name": name}, {"name": "other"}],
        strategies=[strategy("constant_f", name, f=0.2)],
        kobe={"objectives": [{"name": name, "of": "catch", "above": 1}]},
    )
    page = parsed(kobe_markdown(name, run(scenario).tables))
    assert {element.tag for element in page.iter()} == PLAIN_TAGS
    assert page.findtext("h1") == f"Kobe II strategy matrix: {name}"
    assert f"Operating model {name}" in [heading.text for heading in page.iter("h2")]
    assert any(heading.text.startswith(f"{name}: ") for heading in page.iter("h3"))
    for table in page.iter("table"):
        _, (first, *numbers) = cells(table)
        assert first == name
        assert all(number.isdigit() for number in numbers)


def test_a_line_break_does_not_start_a_heading_or_a_row():
    results = run(small())
    for row in (rows := results.tables["kobe_matrix"].rows).copy():
        rows[rows.index(row)] = (row[0], "one\r\n| two", *row[2:])
    page = parsed(kobe_markdown("one\n\n# two", results.tables))
    assert [heading.text for heading in page.iter("h1")] == ["Kobe II strategy matrix: one # two"]
    assert [row[0] for row in cells(page.find("table"))] == ["strategy", "one | two"]


def test_a_bare_address_is_broken_where_github_would_link_it():
    text = "https://example.org www.example.org"
    assert "https://" not in escaped(text)
    assert "www." not in escaped(text)
    assert parsed(escaped(text)).findtext("p") == text
