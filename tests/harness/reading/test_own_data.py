import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interp.experiments.reading.cells import to_number
from interp.experiments.reading.points import read_points

X, F = [-1.0, 0.0015, 0.75], [2.5, -0.30000000000000004, 4.0]
CLEAN = "x,température\n-1.0,2.5\n0.0015,-0.30000000000000004\n0.75,4\n"
BARE = CLEAN.split("\n", 1)[1]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def read(tmp_path, content, **options):
    path = tmp_path / "data.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_points(str(path), **options)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        BARE,
        GERMAN,
        "sep=;\n" + GERMAN,
        "Run 3, March\n\n" + GERMAN,
        *(text.replace(";", gap) for text in (GERMAN,) for gap in ("\t", " ", "   ", " | ")),
        *(text.replace(",", gap) for text in (CLEAN, BARE) for gap in (";", "\t", "  ", " , ")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",\n,,\n")),
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        "\n".join('"' + line.replace(";", '","') + '"' for line in GERMAN.splitlines()),
        "Measurements of 2024\n" + BARE,
        "Run 3 of 5\n" + CLEAN.replace(",", " "),
        "# made by a script\n% 1,2\n" + CLEAN.replace("\n0.75", "\n# 3,4\n0.75"),
        CLEAN.replace("\n", "\n(s),(K)\n", 1),
        CLEAN.replace("2.5", "2.5  # doubtful"),
        CLEAN.replace("0.0015", "1.5D-3").replace("-", "\u2212").replace("0.75", "+.75"),
        ",x,f\n0,-1,2.5\n1,0.0015,-0.30000000000000004\n2,0.75,4",
        "f,x\n2.5,-1\n-0.30000000000000004,0.0015\n4,0.75",
    ],
)
def test_files_as_people_save_them(tmp_path, content):
    points = read(tmp_path, content)
    assert (points.x, list(points.columns.values())) == (X, [F])


@pytest.mark.slow
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_numbers_keep_their_bits(value):
    assert to_number(repr(value), ".") == to_number(f"{value:.17E}".replace(".", ","), ",") == value


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("x,y\n1,2\n,5\n3,4\n", "line 3, column 1.*missing"),
        ("1 2 3\n2 4\n3 4 5\n", "line 2: a value is missing"),
        ("1,abc\n2,3\n3,4\n", "line 1.*'abc' is not a number$"),
        ("abc,1\n2,3\n3,4\n", "line 1.*'abc'.*header, pass --skip-lines 1"),
        ("x,y\n1,2\nabc,def\n3,4\n", "line 3.*'abc'"),
        ("x,y\n1,2\n#N/A,3\n3,4\n", "line 3.*'#N/A'"),
        ("x,y\n1,2\n2,1e999\n", "line 3.*too large"),
        ("x,y\n1,2\n2,3\nTotal,5\n", "line 4.*'Total'.*put # before it"),
        ("x,y\n1,2\n2,3,4\n3,4\n", "line 3: expected 2 cells"),
        ("x,y\n1,2\n\n1.0,3\n", "line 4: the node 1.0 is repeated from line 2"),
        ("x,y\n0,5,1,5\n1,5,2,5\n", "line 1 has 2 names.*decimal commas"),
        ('"x" "y"\n"1" 0.5 2\n"2" 0.7 3\n', "line 1 has 2 names"),
        ("1\t1,234\n2\t2,500\n", "line 1: '1,234' is ambiguous.*--decimal"),
        ("1;1.234\n2;2.500\n", "ambiguous.*--decimal"),
        ("0,5;1\n1.5;2\n", "line 1 has '0,5' and line 2 has '1.5'"),
        ("name,x\na,1\nb,2\n", "--y-column"),
        ("1\n2\n3\n", "one of values"),
        ("x,y\n", "no data"),
        ("", "no data"),
        (b"PK\x03\x04", "workbook"),
        (b"\x7fELF\0\0\1\2\3\4", "not a text file"),
    ],
)
def test_faults_are_named(tmp_path, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(tmp_path, content)


def test_lines_that_are_passed_over_are_reported(tmp_path):
    assert read(tmp_path, "A title\n\nrun,two\n" + CLEAN).account.endswith("line 1, 3")


@pytest.mark.slow
def test_limits(tmp_path):
    with pytest.raises(ValueError, match="limit of 100000 points"):
        read(tmp_path, "1,2\n" * 100_001)
    with pytest.raises(ValueError, match="limit of 32 MB"):
        read(tmp_path, b"1" * (32 * 2**20 + 1))


@pytest.mark.parametrize(
    ("content", "options", "columns"),
    [
        ("1\t1,234\n2\t2,500\n", {"decimal": "comma"}, {"f": [1.234, 2.5]}),
        ("1\t1,234\n2\t2,500\n", {"decimal": "point"}, {"f": [1234, 2500]}),
        ("1;1.234,5\n2;0,5\n", {}, {"f": [1234.5, 0.5]}),
        ("x,2020\n1,5\n2,6\n", {"skip_lines": 1}, {"f": [5, 6]}),
        ("id,t,v\na,1,5\nb,2,6\n", {"x_column": "T", "y_columns": ["3"]}, {"v": [5, 6]}),
        ("# t k\n1 5\n2 6\n", {}, {"k_2": [5, 6]}),
        ("t,ток\n1,5\n2,6\n".encode("cp1251"), {"encoding": "cp1251"}, {"ток": [5, 6]}),
    ],
)
def test_options_settle_it(tmp_path, content, options, columns):
    points = read(tmp_path, content, **options)
    assert (points.x, points.columns) == ([1, 2], columns)


@pytest.mark.parametrize(
    "saving",
    [
        {"sep": ";", "decimal": ",", "encoding": "utf-8-sig", "float_format": "%.15G"},
        {"sep": "\t", "encoding": "utf-16", "float_format": "%.2E"},
        {"quoting": 1, "decimal": ",", "lineterminator": "\r\n"},
    ],
)
def test_results_after_a_spreadsheet(cli, root, saving):
    frame = pd.read_csv(root / "results/results.csv", keep_default_na=False, na_values=["nan"])
    frame.sort_values("method").to_csv("saved.csv", index=False, na_rep="nan", **saving)
    assert cli("check", "--results", "saved.csv").stdout == cli("check").stdout


def test_results_need_the_first_six_columns_only(cli, refusal, root):
    frame = pd.read_csv(root / "results/results.csv", dtype=str, keep_default_na=False)
    assert "FAIL" not in cli("check", "--results", "-", stdin=frame.iloc[:, :6].to_csv()).stdout
    assert "no header" in refusal("check", "--results", "-", stdin=frame.iloc[:, :5].to_csv())
