"""Tables as laboratories publish them. No message advises throwing a row of data away."""

import io

import openpyxl
import pytest
from openpyxl.styles import Font

X, F = [0, 1, 2, 3, 4], [1, 2, 4, 8, 16]
BODY = "0 1\n1 2\n2 4\n3 8\n4 16\n"
COUNTED = "".join(f"{x + 1}    {x}      {f}\n" for x, f in zip(X, F, strict=True))
each_delimiter = pytest.mark.parametrize("gap", [" ", ",", "\t", ";"])


@each_delimiter
@pytest.mark.parametrize("longer", [[0, 1], [0], [4], [0, 1, 2], [1, 2, 3, 4]])
def test_rows_may_be_ragged_in_columns_that_are_not_used(read, gap, longer):
    text = "".join(f"{x} {f}{' 9 7' if x in longer else ''}\n" for x, f in zip(X, F, strict=True))
    points = read(text.replace(" ", gap), y_columns=["2"])
    assert (points.x, points.columns) == (X, {"f": F})
    if gap == " ":
        with pytest.raises(ValueError, match=r"line \d: .*choose the values with -y$"):
            read(text)


def test_a_blank_in_a_column_is_not_filled_from_the_next(read):
    text = "0   1.5   9.5\n1         9.5\n2   4.5   9.5\n3   8.5\n"
    with pytest.raises(ValueError, match=r"line 2: a value is missing.*found 2$"):
        read(text, y_columns=["2"])


@each_delimiter
@pytest.mark.parametrize("first", ["0 inf", "0 oops", "inf 1", "0 1x", "0 1\n0.5 oops", "O.5 1"])
def test_a_damaged_first_row_is_no_title(read, gap, first):
    with pytest.raises(ValueError, match=r"line [12], column") as caught:
        read(f"{first}\n{BODY[4:]}".replace(" ", gap))
    assert "skip" not in str(caught.value)


@pytest.mark.parametrize(
    "top", ["My columns\n1. Load\n2. Deflection\n", "1. Load (0 to 9 kN)\n2. Deflection\nP d\n"]
)
def test_a_numbered_list_is_text(read, top):
    assert read(top + BODY).x == X


@pytest.mark.parametrize(
    ("top", "name"),
    [
        ("No.   R      Temperature (K)", "Temperature (K)"),
        ("No.  R  Sensor 2", "Sensor 2"),
        ("Row No.  R  Air temperature\n-  ohm  deg C", "Air temperature"),
        ("# No.   R   Air temperature", "Air temperature"),
        ("No. R Temperature (K)", "Temperature (K)"),
        ("No.  R  V\n*****\n$$SOE", "V"),
        ("Title\n*****\nNo.  R  V\n-  s  km/s\n*** *** ***\nBEGIN", "V"),
        ("# No. R V\n# ~~~~~\n$$SOE", "V"),
        ("No. R V\nint double float64\n- ohm K", "V"),
        ("No.  R       V    Remark  Seen by", "V"),
        ("No.  R  V\n*****\nThe data follow", "V"),
        ("No. R real\n<int> <dbl> <dbl>", "real"),
    ],
)
def test_the_names_are_found(read, top, name):
    points = read(f"{top}\n{COUNTED}")
    assert (points.x_name, points.x, points.columns) == ("R", X, {name: F})


@pytest.mark.parametrize("top", ["No.  Note  R   V    Flag", "Readings of the new sensor"])
def test_spare_names_shift_no_column(read, top):
    with pytest.raises(ValueError, match=r"no column 'R'; there are column 1, column 2, column 3$"):
        read(
            f"{top}\n1          1   140\n2          2   150\n3          4   170\n", y_columns=["R"]
        )


def test_a_header_may_fit_the_shorter_rows_unless_the_rest_are_numbered_as_by_r(read):
    assert read("t V\n0 1 9\n1 2 9\n2 4 9\n3 8\n4 16\n", y_columns=["V"]).columns == {"V": F}
    with pytest.raises(ValueError, match="2 names, but the rows have 3 cells"):
        read("t V\n1 0 1\n2 1 2\n3 2 4\n4 3\n", y_columns=["V"])


def test_a_short_row_is_refused_with_the_column_that_it_lacks(read):
    with pytest.raises(ValueError, match=r"line 4: a value is missing.*column 3 \(U\) is in use$"):
        read("t V U\n0 1 9\n1 2 9\n2 4\n", y_columns=["U"])


@each_delimiter
@pytest.mark.parametrize(
    "footer",
    [
        "END",
        "$$EOE\n*****\nTime is in days since 2000",
        "Data: J. Doe, 2020",
        "Copyright 2020 Doe",
        "1. See the text",
        "2020 Annual report of the lab",
        "2024-01-05 12:00 generated",
        "2024-01-05",
    ],
)
def test_a_footer_is_passed_over(read, gap, footer):
    points = read(f"t V\n{BODY}".replace(" ", gap) + footer)
    assert (points.x, points.columns) == (X, {"V": F})
    assert "text below the table: line 7" in points.account


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{BODY}END\n5 32\n", "line 6: 'END' is text, but data follow; if it is a remark"),
        (f"{BODY}END\n{BODY}", "line 6.*second table"),
        (f"{BODY}Run B\nt V\n7 1\n8 2\n", "line 6.*second table"),
        (f"0 1\n1 2\nt U V\n{COUNTED}", "line 3.*second table"),
        (f"t V note\n-1 failed twice\n{BODY}", "line 2.*'failed' is not a number$"),
        (f"{BODY}5\n", "line 6: a value is missing"),
        (f"{BODY}5;32\n", "line 6"),
        (f"{BODY}2024-01-05 32\n", "line 6.*is not a number$"),
        ("2024-01-03 1\n2024-01-04 2\n2024-01-05 oops\n", "line 3.*'oops' is not a number$"),
        (f"{BODY}5x 32\n", "line 6.*'5x' is not a number$"),
    ],
)
def test_what_is_no_footer(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


def test_a_column_named_x_that_is_not_the_first(read):
    assert (
        "although column 1 (time) comes first; -x chooses"
        in read("time,X,Y\n0.5,1,2\n1.5,3,4").account
    )
    for text, options in (
        ("id,X,Y\n1,1,2\n2,3,4", {}),
        ("t,X,Y\n0.5,1,2\n1.5,3,4", {"x_column": "t"}),
    ):
        assert "chooses" not in read(text, **options).account


@pytest.mark.slow
def test_formats_out_to_the_last_column(read):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for i in range(1, 2101):
        book.active.cell(i, 1, i), book.active.cell(i, 2, 0)
        book.active.cell(i, 16384).font = Font(bold=True)
    book.save(stream)
    assert len(read(stream.getvalue()).x) == 2100


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x  y   z  note\n1  3   8  a\n2      9  b\n3  7   6  c", "line 3: a value is missing"),
        ("x  y   z\n1  3   8\n2      9\n3  7\n4  10", "line 3: a value is missing"),
        ("x,y\n1,300\n2,500\n3,700\n4,1,000", "line 5.*1,000 may be one number$"),
        ("x y\n1 300\n2 500\n3 700\n4 1 000", "line 5.*1 000 may be one number$"),
        ("x y\n7 1\n8 2\n\nx,y\n" + BODY.replace(" ", ","), "line 5.*second table"),
        (f"x y\n{BODY}Paused\n5 12*\n6 14*", "line 7: 'Paused' is text, but data follow"),
        (f"x y\n{BODY}END\n5 inf", "line 7: 'END' is text, but data follow"),
        (f"x y\n{BODY}5 OVER RANGE", "line 7.*'OVER' is not a number"),
        (f"x y\n{BODY}5 inf overload", "line 7.*'inf'"),
        (f"x y\n<0.5 <1\n{BODY}", "line 2.*'<0.5' is not a number"),
    ],
)
def test_no_cell_changes_its_meaning(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, y_columns=["2"])


@pytest.mark.parametrize("under", ["counts channel", "BEGIN DATA", "[Data start]", "<< DATA >>"])
def test_a_line_under_the_header_does_not_displace_it(read, under):
    rows = "".join(f"{f} {x}\n" for x, f in zip(X, F, strict=True))
    assert read(f"y X\n{under}\n{rows}").x == X
    if "data" in under.lower():
        assert read(f"t V\n{under}\n{BODY}").columns == {"V": F}


def test_cells_may_hold_spaces_where_the_names_do(read):
    points = read("Sample no  Time s  Temp C\nrod 7  1  3\nrod 9  2  5\nrod 3  3  1 000")
    assert (points.x, points.columns) == ([1, 2, 3], {"Temp C": [3, 5, 1000]})


def test_what_may_be_no_row_gets_a_note(read):
    assert "line 7 was read as a point" in read(f"x y\n{BODY}9 20 C reference").account
    assert "line 7" not in read(f"x y\n{BODY}9 20").account
    twice = read(f"# x y\n{BODY}\n# x z\n{BODY}", on_repeat=None)
    assert "a second table may start at line 9" in twice.account
