"""A table as people save it gives the same result as a clean one."""

import contextlib
import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from so3lib import read_orbits, read_rotations
from so3lib.io.tables import splitting

ANGLES = [[10.5, 120.25, 30], [11.5, 221.5, 31.75]]


def read(text, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return read_orbits(text.encode(), **options)


@pytest.mark.parametrize(
    "text",
    [
        "i,node,peri\n10.5,120.25,30\n11.5,221.5,31.75",
        " I , NODE , Peri. \n 10.5 , 120.25 , 30\n11.5,221.5,31.75\n",
        "sep=;\ni;node;peri\n10,5;120,25;30\n11,5;221,5;31,75\n",
        'i,node,peri\n"10,5","120,25",30\n"11,5","221,5","31,75"\n',
        "i node peri\n10,5 120,25 30\n11,5\t221,5   31,75\n",
        "i (deg) node [°] peri (deg)\n10.5 120.25 30 # first\n11.5 221.5 31.75\n",
        "Survey of 3 May, 2024,,\n,,\ni,node,peri\n,,\n10.5,120.25,30\n\n11.5,221.5,31.75\n,,\n",
        "Run 1 2 3\ni\tnode\tperi\n10.5\t120.25\t30\n11.5\t221.5\t31.75\n",
        "# i node peri\n# in any order\n10.5 120.25 30\n% 1 2 3\n11.5 221.5 31.75\n",
        "# columns: i, node, peri\n10.5 120.25 30\n11.5 221.5 31.75\n",
        '"# a, b",,\ni,node,peri\n10.5,120.25,30\n"# c, d",,\n11.5,221.5,31.75 # last\n',
        "i,node,peri\ndeg,deg,deg\n10.5°,120.25°,30°\n1.15D1,+221.5,3.175e1\n",
        "i,node,peri,\n10.5,120.25,30,\n11.5,221.5,31.75,,\n",
        "i,node,peri\n10.5,120.25,30,\n11.5,221.5,31.75,\n",
        "i,node,peri,note\n10.5,120.25,30\n11.5,221.5,31.75,seen\n",
        "i,node,peri\n10.5,120.25,30\n\ufeffi,node,peri\n11.5,221.5,31.75\n\x1a",
        '"i" "node" "peri"\n"1" 10.5 120.25 30\n"2" 11.5 221.5 31.75\n',
        '"i\n(deg)",node,peri,note\n10.5,120.25,30,"two\nlines"\n11.5,221.5,31.75,5" disc\n',
        "| i | node | peri |\n|---|---|---|\n| 10.5 | 120.25 | 30 |\n| 11.5 | 221.5 | 31.75 |\n",
        "name      i     node    peri\n433 Eros  10.5  120.25  30\nb  11.5  221.5  31.75\n",
        'name i node peri\n"433 Eros" 10.5 120.25 30\nb 11.5 221.5 31.75\n',
        "name\ti\tnode\tperi\n1 2 3\t10.5\t120.25\t30\n4 5 6\t11.5\t221.5\t31.75\n",
        "#\ti\tnode\tperi\n1\t10.5\t120.25\t30\n2\t11.5\t221.5\t31.75\n",
        "#\ti\tnode\tperi\n10.5\t120.25\t30\t\n11.5\t221.5\t31.75\t\n",
        "i node peri\n10.5\t120.25\t30\n11.5\t221.5\t31.75\n",
        pytest.param("# c\n" * 1500 + "# i node peri\n10.5 120.25 30\n11.5 221.5 31.75", id="long"),
        "i,node,peri\n10.5,120.25,30,# first\n11.5,221.5,31.75 # seen, twice\n",
        "i,node,peri\n---- ------ -----\n10.5,120.25,30\n11.5,221.5,31.75\n",
    ],
)
def test_same_angles(text):
    assert read(text)[["i", "node", "peri"]].to_numpy().tolist() == ANGLES


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    seed=st.integers(0, 99),
    count=st.integers(1, 6),
    order=st.permutations(range(5)),
    marks=st.sampled_from(
        [(",", "."), (", ", "."), (";", ","), (" ; ", "."), ("\t", ","), (" ", ","), ("   ", ".")]
    ),
    case=st.sampled_from([str.lower, str.upper, str.title]),
    title=st.sampled_from(
        ["", "Trial 7, été 2024\n\n", "# a; b, c d\n", "one two three four five\n"]
    ),
    lead=st.sampled_from(["", "# ", "%"]),
    gap=st.sampled_from(["\n", "\r\n", "\n\n", "\n# note, 1, 2, 3\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_any_dialect(seed, count, order, marks, case, title, lead, gap, encoding):
    delimiter, decimal = marks
    rotations = Rotation.random(count, np.random.default_rng(seed))
    names = np.array(["time", "qx", "qy", "qz", "qw"])[order]
    values = np.column_stack([np.arange(count), rotations.as_quat()])[:, order]
    rows = [delimiter.join(map(repr, row)).replace(".", decimal) for row in values.tolist()]
    text = title + gap.join([lead + case(delimiter.join(names)), *rows])
    np.testing.assert_allclose(read_rotations(text.encode(encoding)), rotations.as_matrix())


NOISE = ["i,node,peri\n", "qx qy qz qw\n", "10,20,30\n", "0 0 0 1\n", "--- -- -\n", '"data":']
NOISE += ['{"i":1,"node":2,"peri":3}', '"fields":', "1e999", "null", *'\n\t ,;|#"[]{}-.1x']


def orbits_are_sound(content):
    angles = read_orbits(content, drop_invalid=True)[["i", "node", "peri"]].to_numpy()
    return len(angles) > 0 and (np.abs(angles) <= [180.1, 720.1, 720.1]).all()


def rotations_are_sound(content, layout):
    found = read_rotations(content, layout=layout, degrees=True, drop_invalid=True)
    return len(found) > 0 and np.allclose(found @ found.swapaxes(1, 2), np.eye(3))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("clean", "is_sound"),
    [
        ("i,node,peri\n" + "10.5,120,30\n" * 5, orbits_are_sound),
        ("name|i|node|peri\n" + '"a b"|10.5|120|30\n' * 5, orbits_are_sound),
        ("qx qy qz qw\n" + "0 0.6 0 0.8\n" * 5, partial(rotations_are_sound, layout=None)),
        ("0;0,6;0;0,8\n" * 5, partial(rotations_are_sound, layout="xyzw")),
        ("10\t20.5\t30\n" * 5, partial(rotations_are_sound, layout="ZYX")),
    ],
    ids=["CSV", "bars", "spaces", "semicolons", "tabs"],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_damaged_table_gives_sound_numbers_or_a_value_error(clean, is_sound):
    rng = np.random.default_rng(0)
    read = 0
    for _ in range(200):
        text = clean
        for piece in rng.choice(NOISE, rng.integers(1, 3)):
            at = rng.integers(len(text) + 1)
            text = text[:at] + piece + text[at:]
        with contextlib.suppress(ValueError):
            assert is_sound(text.encode()), text
            read += 1
    assert read >= 140, "Refusing every text would satisfy the loop."


@given(st.lists(st.sampled_from(NOISE), max_size=14))
def test_noise_that_names_no_rotation_is_refused_with_a_sentence(pieces):
    content = "".join(pieces).replace("qw", "t").encode()
    # A ValueError that escaped from NumPy or the standard library would start in lower case.
    with pytest.raises(ValueError, match="^[A-Z]"):
        read_rotations(content)


@pytest.mark.parametrize("index", [False, True])
def test_numbered_header_from_pandas_is_not_a_row(index):
    vectors = np.array([[0.1, 0.2, 0.3], [0.3, 0.1, 0.2]])
    content = pd.DataFrame(vectors).to_csv(index=index).encode()
    found = read_rotations(content, layout="rotvec", columns=["0", "1", "2"], degrees=False)
    np.testing.assert_allclose(found, Rotation.from_rotvec(vectors).as_matrix())


def test_one_warning_gives_the_count_and_true_lines():
    gaps = ["", "NA", "nan", "#N/A", "-", "null", "?"]
    rows = [f"{gap},20,30,x" for gap in gaps]
    text = "\n".join(
        ["Title", "", "i,node,peri,note", rows[0], '10,20,30,"a\nb"', "# c", *rows[1:]]
    )
    with pytest.warns(UserWarning) as caught:
        assert len(read_orbits(text.encode())) == 1
    assert [str(warning.message) for warning in caught] == [
        "Left out 7 rows with missing values (lines 4, 8, 9, 10, 11, …), and kept 1."
    ]
    assert caught[0].filename == __file__


def test_short_row_between_spaces_is_missing_and_not_shifted():
    with pytest.warns(UserWarning, match="line 3"):
        orbits = read_orbits(b"i node peri e\n10 20 30 0.1\n21 31 0.2\n12 22 32 0.3\n")
    assert list(orbits.i) == [10, 12]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("b,1o,20,30", "Line 3: '1o' in column 'i' is not a finite number"),
        ("b,inf,20,30", "Line 3: 'inf'"),
        ("b,10,5,20,30", "Line 3: it has 5 cells, not 4"),
        ('b,10,"1,200",30', "Line 3: '1,200' in column 'node' is ambiguous"),
        ("Mean,10,20,30", "Line 3: 'Mean' marks a summary"),
        ('"b,10,20,30', "Line 3 opens a quotation mark"),
        ('"b,10,20,30\n"c,10,20,30', "Line 3 opens a quotation mark"),
    ],
)
def test_damaged_row_is_named(row, message):
    with pytest.raises(ValueError, match=message):
        read(f"name,i,node,peri\na,10.5,20.5,30.5\n{row}\nz,11,21,31\n")


def test_download_cut_within_a_number_is_not_read_as_a_smaller_number():
    text = "i,node,peri,class\n10,20,30,APO\n11,21,3"
    with pytest.warns(UserWarning, match=r"missing values \(line 3\)"):
        assert list(read_orbits(text.encode()).peri) == [30]
    assert list(read(text + "\n").peri) == [30, 3]
    with pytest.warns(UserWarning, match="4 names, but the rows have 3 cells"):
        assert list(read_orbits(text.replace(",APO", "").encode()).peri) == [30, 3]


@pytest.mark.parametrize("first", ["10,2o,30", "10,20,30,40"])
def test_damaged_first_row_is_not_taken_for_a_title(first):
    with pytest.raises(ValueError, match="Line 1: "):
        read_rotations(f"{first}\n1,2,3\n4,5,6\n".encode(), layout="ZYX", degrees=True)


@pytest.mark.parametrize("block_rows", [1, 2, 3, 5])
@pytest.mark.parametrize("delimiter", [",", "\t", " "])
def test_result_does_not_depend_on_where_blocks_end(monkeypatch, block_rows, delimiter):
    monkeypatch.setattr(splitting, "BLOCK_ROWS", block_rows)
    name = '"c d"' if delimiter == " " else '"c\nd"'
    lines = ["name,i,node,peri", "a,10,20,30", "# x,1,2,3", ",,,", "name,i,node,peri", ""]
    lines += ["b,11,21,31", f"{name},12,22,32", "e,NA,23,33", "sum,33,63,93", '  "f",14,24,34']
    content = "\n".join(lines).replace(",", delimiter).encode()
    line = 9 + name.count("\n")
    with pytest.warns(UserWarning, match=rf"values \(line {line}\) .* \(line {line + 1}\)"):
        orbits = read_orbits(content, drop_invalid=True)
    assert list(orbits.name) == ["a", "b", name.strip('"'), "f"]
    assert list(orbits.i) == [10, 11, 12, 14]


@pytest.mark.parametrize("delimiter", [",", " "])
@pytest.mark.parametrize("ending", ["", "\n# a comment"])
def test_a_doubled_quote_is_one_quote(delimiter, ending):
    text = 'name,i,node,peri\n"5"" disc",10,20,30'.replace(",", delimiter) + ending
    assert list(read(text).name) == ['5" disc']


def test_a_page_break_between_rows_is_an_empty_line():
    rows = b"qw qx qy qz\n1 0 0 0\n\x0c\n0 1 0 0\n"
    np.testing.assert_allclose(read_rotations(rows), [np.eye(3), np.diag([1, -1, -1])])
