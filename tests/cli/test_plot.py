from xml.etree import ElementTree

import pytest
from scenarios import NOISE, small, strategy, write

MARKUP = "</script><b>x"
MODEL = "../a/b"


@pytest.fixture(scope="module")
def folder(mse, tmp_path_factory):
    root = tmp_path_factory.mktemp("plot")
    scenario = small(
        errors=NOISE,
        replicates=10,
        operating_models=[{"name": "base"}, {"name": MODEL, "stock": {"recruitment": {"r0": 500_000}}}],
        strategies=[strategy("constant_f", MARKUP, f=0.1), strategy("constant_catch", "quota", catch=300)],
    )
    assert mse("run", write(scenario, root), "--out", root / "out", "--no-report").exit_code == 0
    return root / "out"


def words(path):
    return ["".join(text.itertext()) for text in ElementTree.parse(path).findall(".//{*}text")]


def test_every_figure_is_written_and_names_stay_text(mse, folder):
    assert mse("plot", folder, "--format", "svg").exit_code == 0
    files = {path.stem: path for path in (folder / "figures").glob("*.svg")}
    assert len(files) == 20
    assert all(len(words(path)) > 5 for path in files.values())
    assert all(MARKUP in words(files[name]) for name in ("trade_off", "ssb", "kobe_plot", "ssb_by_model"))


def test_long_names_are_whole_at_the_ends_of_lines(mse, tmp_path):
    names = ["production_model_fox", "production_model_schaefer"]
    scenario = small(strategies=[strategy("constant_f", name, f=0.2) for name in names])
    mse("run", write(scenario, tmp_path), "--out", tmp_path / "out", "--no-report")
    mse("plot", tmp_path / "out", "--format", "svg", "--figure", "ssb_by_family")
    assert set(names) <= set(words(tmp_path / "out/figures/ssb_by_family.svg"))


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_formats(mse, folder, kind, start):
    assert mse("plot", folder, "--format", kind, "--figure", "kobe_summary").exit_code == 0
    assert (folder / f"figures/kobe_summary.{kind}").read_bytes().startswith(start)


def test_options_choose_what_is_drawn(mse, folder):
    options = ["--model", MODEL, "--only", "quota", "--y", "aav", "--units", "absolute", "--bare"]
    result = mse("plot", folder, "--format", "svg", "--figure", "trade_off", "--figure", "ssb", *options)
    assert result.exit_code == 0
    trade_off, ssb = (
        words(path) for name in ("trade_off", "ssb") for path in folder.glob(f"figures/{name}_model_2_a_b.svg")
    )
    assert {"AAV (%), lower is better", "quota"} <= set(trade_off)
    assert not {MARKUP, "Trade-offs"} & set(trade_off)
    assert "SSB (t)" in ssb


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--figure", "kobe_plt"], 'Did you mean "kobe_plot"?'),
        (["--model", "bse"], 'Did you mean "base"?'),
        (["--only", "qota"], 'Did you mean "quota"?'),
        (["--x", "mean_cach"], 'Did you mean "mean_catch"?'),
        (["--figure", "rules", "--units", "relative"], "None of these figures has this choice"),
    ],
)
def test_a_wrong_name_is_refused(mse, folder, options, message):
    result = mse("plot", folder, *options)
    assert result.exit_code == 2
    assert message in result.stderr
