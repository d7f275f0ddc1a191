import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ucp_opt import ProblemError, UCPWarning
from ucp_opt.base import limits
from ucp_opt.io.text.documents import dump_document, read_document, yaml_scalar
from ucp_opt.io.text.locations import ErrorList, Location


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("documents")

    def read(text, name="p.yaml"):
        (folder / name).write_bytes(text.encode())
        return read_document(folder / name)

    return read


def test_scalars_stay_as_typed(read):
    data, _ = read("a: [yes, NO, null, ~, 007, 1.10, 1:30, 2024-01-02]\nb:\nTrue: {c: }")
    typed = ["yes", "NO", "null", "~", "007", "1.10", "1:30", "2024-01-02"]
    assert data == {"a": typed, "b": "", "True": {"c": ""}}
    data, _ = read('{"a": [true, null, 1.10, 1e3, "\\ud83d\\ude00"]}', "p.json")
    assert data == {"a": ["true", "null", "1.10", "1e3", "😀"]}


def test_own_keys_outrank_merged_ones_and_earlier_merges_later_ones(read):
    data, _ = read("a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {x: 3, <<: [*a, *b], '<<': 4}")
    assert data["c"] == {"x": "3", "y": "1", "z": "2", "<<": "4"}


def test_no_break_spaces_are_spaces_except_in_quotes(read):
    data, _ = read('a:\n\xa0\xa0b:\xa01\n  c:\xa0"x\xa0y"')
    assert data == {"a": {"b": "1", "c": "x\xa0y"}}


def test_a_name_that_looks_like_an_anchor_gets_a_warning(read):
    with pytest.warns(UCPWarning, match=r'yaml:2: YAML reads "&Other" as an anchor'):
        read("shops:\n  &Other Stories: 1")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.yaml", "a:\n  b:\n    - {c: 1}\n    - c: 2\n      d: [x,\n          y]\n"),
        ("p.json", '{"a":\n\t{"b": [\n{"c": "}"},\n{"c": 2,\n"\\u0064": ["x",\n"y"]}]}}'),
    ],
)
def test_places_know_their_lines(read, name, text):
    place = pickle.loads(pickle.dumps(read(text, name)[1])) / "a" / "b"
    below = [place, place / 0 / "c", place / 1, place / 1 / "d" / 1, place / 1 / "absent"]
    assert [each.line for each in below] == [2, 3, 4, 6, 4]
    assert str(place.error("wrong")).endswith(f"{name}:2: wrong")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a:\n\tb: 1", ":2: .*tab"),
        ("a:\n  b: 1\n\tc: 2", ":3: .*tab"),
        ("x: 1\na: {high: 0,6, low: 0,4}", r':2: "0,6" has a decimal comma.*\n.*"0,4"'),
        ("a: {1,5: 1, 2: 0}", '"1,5" has a decimal comma'),
        ("a: {b: 12,5%}", '"12,5%" has a decimal comma'),
        ("a: {fish:1, steak: 0}", '"fish:1" needs a space'),
        ("a: {yes: u(a=1, b=2) >= 0}", "comma ends an entry"),
        ("a: 1\nb: 2\na: 3\nb: 4", r':3: "a" is given twice, first on line 1.*\n.*:4: "b"'),
        ("a: {b: 1\nc: 2\n", ":1: .*closed"),
        ("a: 1\nb:2\nc: 3", ":2: .*needs a colon and a space"),
        ("a: b: c", ":1: a colon is out of place"),
        ("a: 1\n---\nb: 2", "second document"),
        ("a: !!python/object/apply:os.getcwd []", "as a tag"),
        ("a: &a [*a]", "no finished entry"),
        ("? [a]\n: 1", "a name is wanted"),
        ("a: {<<: 1}", "merges mappings"),
        ("a: 1\nb: \x1b[31m", ":2: .*control character"),
        ("```yaml\na: 1\n```", "Markdown fence"),
    ],
)
def test_faults_in_yaml_are_named(read, text, message):
    with pytest.raises(ProblemError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"a": {"b": 1},\n"a": {"b": 2}}', r':2: "a" is given twice, first on line 1[^\n]*$'),
        ('{"a":\n0,5}', ":2: .*decimal comma"),
        ('{"a": 1,}', "Remove the comma"),
        ("{“a”: 1}", "straight double quotes"),
    ],
)
def test_faults_in_json_are_named(read, text, message):
    with pytest.raises(ProblemError, match=message):
        read(text, "p.json")


@pytest.mark.parametrize("name", ["p.yaml", "p.json"])
@pytest.mark.parametrize("depth", [limits.NESTING, 100_000])
def test_nesting_is_limited(read, name, depth):
    def nested(depth):
        return '{"actions": ' + "[" * depth + "]" * depth + "}"

    prefix = "# YAML\n" if name == "p.yaml" else ""
    assert "actions" in read(prefix + nested(limits.NESTING - 1), name)[0]
    with pytest.raises(ProblemError, match=f"nesting, and the limit is {limits.NESTING}"):
        read(prefix + nested(depth), name)


@pytest.mark.parametrize("text", ['{"title": "t", "actions": [%s]}', "title: t\nactions: [%s]"])
def test_entries_are_counted_before_they_are_parsed(read, text):
    with pytest.raises(ProblemError, match=r'the limit is 2,000,000\. Many are under "actions"'):
        read(text % ("1," * limits.ENTRIES))


def test_aliases_cannot_expand_without_end(read):
    lines = ["a0: &a0 [x, x]"]
    lines += [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]" for n in range(1, 12)]
    with pytest.raises(ProblemError, match=r'"\*a\d" under "a\d".*the limit is 2,000,000'):
        read("\n".join(lines))


def test_aliases_cannot_nest_without_end(read):
    lines = ["a0: &a0 []", *(f"a{n}: &a{n} [*a{n - 1}]" for n in range(1, 99))]
    with pytest.raises(ProblemError, match="levels of nesting"):
        read("\n".join(lines))


AWKWARD = st.text("<=:#,-?&*!|>'\"%@`[]{}()\\ \t\n\xa0\x85\u2028\ufeff\x1b1.aé😀", max_size=6)
NAMES = AWKWARD | st.text(max_size=6)


@settings(derandomize=True, deadline=None, max_examples=150, database=None)
@given(st.dictionaries(NAMES, NAMES | st.lists(NAMES) | st.dictionaries(NAMES, NAMES)), NAMES)
def test_what_is_written_reads_back_equal(read, data, name):
    assert read(dump_document(data))[0] == data
    assert read(dump_document(data, json=True), "p.json")[0] == data
    word = yaml_scalar(name)
    assert read(f"a:\n  {word}: {{{word}: {word}}}")[0] == {"a": {name: {name: name}}}


def test_mistakes_are_located_once_and_reported_together(read):
    place = read("a: 1\nb: 2")[1]
    errors = ErrorList()
    with errors.at(place / "a", "first"):
        raise ProblemError("bare")
    with errors.at(place / "a", "second"):
        raise (place / "b").error("located")
    with pytest.raises(ProblemError) as caught:
        errors.raise_any()
    assert str(caught.value) == f"{place.file}:1: first: bare\n{place.file}:2: located"


def test_reading_stops_after_a_screenful_of_mistakes():
    errors = ErrorList()
    with pytest.raises(ProblemError, match="more mistakes") as caught, errors.at(Location()):
        for number in range(1000):
            errors.add(Location(), str(number))
    assert len(str(caught.value).splitlines()) == limits.REPORTED_ERRORS + 1
