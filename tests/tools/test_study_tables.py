import pytest
from scenarios import CONFIGS

import mse_cli
from tools.study_tables import fill


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    scenario = mse_cli.load(CONFIGS / "bigeye_three_om.yaml").only(["CC_120000", "CC_80000"])
    mse_cli.run(scenario, folder / "three", report=False)
    return folder


def page(words):
    return f"Before.\n\n<!-- generated: {words} -->\nstale\n<!-- end generated -->\n\nAfter.\n"


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("summary configs/three.yaml median_catch", "| CC_80000 | 80,000 |\n"),
        ("by_model configs/three.yaml median_catch", "| high | 120,000 | 80,000 |\n"),
        ("chosen configs/three.yaml", "Chosen here: CC_120000."),
        ("reference_points configs/three.yaml", "| low | msy | 87,723 |"),
        ("published configs/three.yaml", "** (80,033) |"),
        (
            "published configs/three.yaml",
            "| CC_80000, median_catch, 2010 | reproduced | 80,000 (80,000) | 80,000",
        ),
    ],
)
def test_a_block_is_refilled(results, words, expected):
    filled = fill(page(words), results)
    assert expected in filled
    assert "stale" not in filled
    assert filled.startswith("Before.") and filled.endswith("<!-- end generated -->\n\nAfter.\n")
    assert fill(filled, results) == filled


@pytest.mark.parametrize("words", ["summary configs/absent.yaml", "other configs/three.yaml", "reference"])
def test_other_blocks_are_left_alone(results, words):
    assert fill(page(words), results) == page(words)


def test_a_block_without_an_end_swallows_no_text(results):
    unended = "<!-- generated: summary configs/three.yaml -->\nProse.\n"
    assert fill(unended + page("chosen configs/three.yaml"), results).startswith(unended + "Before.")
