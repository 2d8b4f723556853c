import unicodedata
from pathlib import Path

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from mse_cli.files import limits
from mse_cli.files.problems import InputError, Place
from mse_cli.files.text import decode, read_bytes
from mse_cli.files.yaml_reader import parse_yaml
from mse_cli.files.yaml_writer import dump_yaml


def read(content):
    text = decode(content, Path("s.yaml")) if isinstance(content, bytes) else content
    return parse_yaml(text, Place("s.yaml", 1))


def test_scalars_stay_as_typed():
    document = read("a: [no, on, 1.10, 010, 1e6, 2020-01-01, 1:30, ~, '']\nnull: {b: , c: null}")
    assert document["a"] == ["no", "on", "1.10", "010", "1e6", "2020-01-01", "1:30", None, ""]
    assert document["null"] == {"b": None, "c": None}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_unicode_in_any_form(encoding, end):
    assert read(f"title: 大眼 é{end}seed: 1{end}".encode(encoding)) == {"title": "大眼 é", "seed": "1"}


@pytest.mark.parametrize(("text", "encoding"), [("Thon obèse", "cp1252"), ("大眼金枪鱼", "gbk")])
def test_a_code_page_matters_only_outside_comments(text, encoding):
    assert read(f"# {text}\nseed: 1  # {text}".encode(encoding)) == {"seed": "1"}
    with pytest.raises(InputError, match=r"s.yaml:2 .*UTF-8"):
        read(f"seed: 1\ntitle: {text}".encode(encoding))


@pytest.mark.parametrize(
    "text",
    [
        "a:\n\u00a0\u00a0b:\u00a0é",
        "\u200ba:\n  b: e\u0301",
        "---\na: {b: é}\n---\n",
        "a:\n\t\n\t# note\n  b: é",
    ],
)
def test_harmless_slips(text):
    assert read(text) == {"a": {"b": "é"}}


def test_merge_keys_yield_to_own_and_earlier_keys():
    document = read("a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {x: 3, <<: [*a, *b]}")
    assert document["c"] == {"x": "3", "y": "1", "z": "2"}
    assert document["c"].places["z"].line == 2


@pytest.mark.parametrize(
    "text",
    ["2035,2044", "0.1,0.3", "0,0.2,1,1", "1,2,3", "0,0,1,1", "100,200,300", "80000,100000", "0.5,1", "0, 3"],
)
def test_compact_lists(text):
    assert read(f"[{text}]") == [item.strip() for item in text.split(",")]


@pytest.mark.parametrize(
    "text",
    [
        "[0,3]",
        "[0,4, 1,1]",
        "[0, 0,2, 1]",
        "[0,1,0,2,0,3]",
        "[1,000,000]",
        "[1,250,500, 2,100,300]",
        "[1,234.5]",
        "[0,5 * ssb0]",
        "[1,5e3]",
        "{sigma: 0,3}",
        "{catch: 12,000, f: 1}",
        "{limit: 0,5 * ssb0}",
    ],
)
def test_a_comma_in_a_number_is_never_read_as_two_values(text):
    with pytest.raises(InputError, match=r"s.yaml:2 .*decimal point"):
        read(f"title: 鲔\nx: {text}")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\tb: 1", "tab"),
        ("a: 2", r"repeated \(first on line 1\)"),
        ("b: *nowhere", "No value above"),
        ("b: &b [*b]", "No value above"),
        ("b: !!python/object/apply:os.getcwd []", "Tags"),
        ("---\nb: 1", "second document"),
        ("[x]: 1", "key must be plain text"),
        ("b: {{f}}", "key must be plain text"),
        ("<<: 3", "takes a mapping"),
        ("b: x\x1b[0m", "U.001B"),
        ("b: “x”", "Curly"),
        ("b: {name: “F_{f}”}", "Curly"),
        ("b：1\nc: 2", "full-width colon"),
        ("b: {sigma：0.3}", "full-width colon"),
        ("b: [1，2]", "full-width comma"),
        ("b: {sigma:0.3}", "space after the colon"),
        ("b:1\nc: 2", "space after the colon"),
        ("b: {name: F_{f}}", "name with braces"),
        ("b: Tuna: a study", "holds a colon"),
        ('b: "C:\\data\\x.csv"', "backslash"),
        ("```", "``` lines"),
        ("b: " + "[" * 100_000, "nested"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_mistakes_name_the_line_and_the_cause(text, cause):
    with pytest.raises(InputError, match=rf"^s.yaml:2 .*{cause}"):
        read(f"a: 1\n{text}\n")


def test_all_repeated_keys_are_reported_at_once():
    with pytest.raises(InputError) as error:
        read("a: 1\nb: {x: 1, x: 2}\na: 2\nb: 3")
    assert [problem.place.line for problem in error.value.problems] == [2, 3, 4]


@pytest.mark.parametrize(("uses", "cause"), [(10, "each use of an alias"), (1, "nested")])
def test_aliases_count_as_expanded(uses, cause):
    lines = [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * uses)}]" for n in range(1, limits.NESTING + 1)]
    with pytest.raises(InputError, match=cause):
        read("\n".join(["a0: &a0 x", *lines]))


def test_a_file_past_the_limit_is_not_read(tmp_path):
    (tmp_path / "big").write_bytes(b"x" * 11)
    assert read_bytes(tmp_path / "big", 11) == b"x" * 11
    with pytest.raises(InputError, match="larger than the limit"):
        read_bytes(tmp_path / "big", 10)


TEXT = st.text(st.sampled_from("0,1. :：，“”\u00a0\u200b\ufffd\u2028\x85\t\n#&*!<é鲔🐟-e[{'\"\\"), max_size=8)
TEXT |= st.sampled_from(["<<", "no", "null", "1e6", "0,3", "010"])
VALUES = st.recursive(
    TEXT | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.booleans() | st.none(),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(TEXT, inner, max_size=4),
)


def same(read_back, value):
    if isinstance(value, dict):
        return list(read_back) == list(value) and same(list(read_back.values()), list(value.values()))
    if isinstance(value, list):
        return len(read_back) == len(value) and all(map(same, read_back, value))
    if isinstance(value, str):
        return read_back == unicodedata.normalize("NFC", value)
    if value is None or isinstance(value, bool):
        return read_back == {None: None, True: "true", False: "false"}[value]
    return type(value)(read_back) == value


@given(st.dictionaries(TEXT, VALUES, max_size=4))
def test_what_we_write_reads_back(document):
    text = dump_yaml(document)
    assert same(read(text), document)
    assert yaml.safe_load(text) == document


def test_written_yaml_is_compact():
    document = {"years": {"first": 1, "last": 2}, "weight": [0.5, 1e-7], "fleets": [{"name": "no"}]}
    assert dump_yaml(document) == "years: {first: 1, last: 2}\nweight: [0.5, 1.0e-07]\nfleets:\n- {name: 'no'}\n"
