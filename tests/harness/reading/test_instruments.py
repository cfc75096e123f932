"""Files as loggers, spectrometers and agencies write them. Each table holds the values 1, 3, 5."""

import datetime

import pytest

F = [1, 3, 5]
BODY = "0\t1\n1\t3\n2\t5\n"
STATION = '"TOA5","Roof","CR1000","4711","CR1000.Std.32","CPU:roof.CR1","1234","Hourly"\n'
SEGMENT = (
    "Channels\t2\t\t\nSamples\t3\t3\t\nDate\t2024/05/21\t2024/05/21\t\nTime\t11:00:00\t11:00:00\t\n"
    "Y_Unit_Label\tVolts\tVolts\t\nX0\t0.0E+0\t0.0E+0\t\nDelta_X\t1\t1\t\n***End_of_Header***\t\t\n"
    "X_Value\tU\tW\tComment\n0\t1\t2\n1\t3\t4\n2\t5\t6\n"
)
LABVIEW = "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\n***End_of_Header***\t\n\t\n"


def dated(*cells, gap=","):
    return f"time{gap}t\n" + "".join(f"{c}{gap}{f}\n" for c, f in zip(cells, F, strict=True))


def seconds(text):
    return datetime.datetime.fromisoformat(text + "Z").timestamp()


@pytest.mark.parametrize("top", ["", STATION])
@pytest.mark.parametrize("more", [0, 1, 5])
@pytest.mark.parametrize(
    "below",
    [
        '"TS","RN","Deg C"\n"","","Avg"',
        '"TS","RN",""\n"","","Smp"',
        '"TS","RN","%"\n"Smp","Smp","Avg"',
        '"TS","RN","W/m^2"\n"","",""',
        '"","","Celsius"',
        '"TS","RN","Deg C"',
        '"TS","RN","1"\n"","","Avg"',
    ],
)
def test_the_first_of_several_header_lines_names_the_columns(read, top, more, below):
    header = '"TIME","RECORD","Temp"' + "".join(f',"V({i})"' for i in range(more))
    under = "\n".join(line + line[line.rindex(",") :] * more for line in below.splitlines())
    rows = "".join(f'"2024-05-01 0{i}:00:00",{i},{f}{",7" * more}\n' for i, f in enumerate(F))
    points = read(f"{top}{header}\n{under}\n{rows}")
    assert (points.x_name, points.x[0]) == ("TIME", seconds("2024-05-01T00:00"))
    assert next(iter(points.columns.items())) == ("Temp", F)


@pytest.mark.parametrize(
    "text",
    [
        "Device,A1\nUnit,mV\nt,V\n0,1\n1,3\n2,5",
        "Site,Oslo,Norway\n,t,V\n0,0,1\n1,1,3\n2,2,5",
        "Site,Oslo,Norway\nt,V,note\n0,1,a\n1,3,b\n2,5,c",
        "Site,Oslo,Norway\nt,V,\ns,m,\n0,1,a\n1,3,b\n2,5,c",
        "05/21/24,11:00:00\nt,V\n0,1\n1,3\n2,5",
        "Rate\t10\nt\tV\nEND OF HEADER\n" + BODY,
    ],
)
def test_settings_above_a_header_do_not_displace_it(read, text):
    points = read(text)
    assert (points.x_name, points.x, points.columns) == ("t", [0, 1, 2], {"V": F})


@pytest.mark.parametrize("gap", "\t,; ")
@pytest.mark.parametrize(
    "top",
    [
        "XUNITS\tnm\nMINY\t1.0\nXYDATA",
        "TITLE\t\nDATE\t24/05/21\nTIME\t11:00:00\nNPOINTS\t3\nYUNITS\tABSORBANCE\nXYDATA",
        "Gain\t2\n[Data]",
        "Device:\tA1",
        "##TITLE= a\n##YUNITS= ABSORBANCE\n##XYPOINTS=(XY..XY)",
    ],
)
def test_a_setting_is_no_header(read, gap, top):
    points = read(f"{top}\n{BODY}\n[Comments]\nAccumulations\t1\n".replace("\t", gap))
    assert (points.x_name, points.x, points.columns) == ("x", [0, 1, 2], {"f": F})


@pytest.mark.parametrize("form", ["##XYDATA=(X++(Y..Y))", "##XYPOINTS= (XY..XY)"])
def test_several_points_on_a_line_are_no_columns(read, form):
    with pytest.raises(ValueError, match=r"line 2: .*several points.*one point a line"):
        read(f"##TITLE=a\n{form}\n0 1 3 5\n3 7 9 11\n6 1 1 1\n9 2 2 2\n##END=")


@pytest.mark.parametrize("start", ["# ", "#", ""])
@pytest.mark.parametrize("name", ['x(")', 'x (")', 'x ["]', 'x"', 'x "', "x(')", '"x pole"'])
def test_a_quote_within_a_name(read, start, name):
    rows = "".join(f"6000{i}  0.1  0.2  {f}\n" for i, f in enumerate(F))
    points = read(f"{start}MJD  {name}  x Er  LOD\n{rows}")
    assert (points.x_name, points.columns["LOD"]) == ("MJD", F)
    assert list(points.columns) == [name.replace('"x pole"', "x pole"), "x Er", "LOD"]


@pytest.mark.parametrize("gap", ",; \t")
@pytest.mark.parametrize("stars", ["*", "***", "*******"])
def test_asterisks_are_a_gap_in_a_row_and_text_elsewhere(read, gap, stars):
    rows = f"1999,{stars}\n2000,1\n2001,3\n2002,5\n2003,{stars}\n"
    points = read(f"year,t\n{stars}\n{rows}{stars},missing\n".replace(",", gap))
    assert (points.x, points.columns) == ([2000, 2001, 2002], {"t": F})
    assert "no value in column 2 (t): line 3, 7" in points.account


@pytest.mark.parametrize("gap", ",; \t")
@pytest.mark.parametrize(
    ("cells", "order", "first"),
    [
        ([f"05/21/24 1{i}:00:00" for i in range(3)], None, "2024-05-21T10:00"),
        ([f"5/21/24 0{i}:00:00 PM" for i in (1, 2, 3)], None, "2024-05-21T13:00"),
        (["21.05.24", "22.05.24", "23.05.24"], None, "2024-05-21T00:00"),
        (["12-31-99", "01-01-00", "01-02-00"], None, "1999-12-31T00:00"),
        (["01/02/24", "02/02/24", "03/02/24"], "dmy", "2024-02-01T00:00"),
        (["24/05/21", "24/05/22", "24/05/23"], "ymd", "2024-05-21T00:00"),
    ],
)
def test_two_digit_years(read, gap, cells, order, first):
    points = read(dated(*cells, gap=gap), date_order=order)
    assert (points.x[0], points.columns) == (seconds(first), {"t": F})
    assert points.x[1] - points.x[0] == points.x[2] - points.x[1] <= 86400
    assert "two-digit years as 1969 to 2068" in points.account


def test_loggers_with_two_digit_years(read):
    rows = [f"05/21/24 0{i}:00:00 AM,{f}" for i, f in enumerate(F, 1)]
    hobo = '"Plot Title: 10"\n"#","Date Time, GMT-04:00","Temp, °F","Stopped"\n'
    hobo += "".join(f"{i},{row},\n" for i, row in enumerate(rows, 1))
    assert read(hobo + "4,05/21/24 03:10:00 AM,,Logged").columns == {"Temp, °F": F}
    assert read("\n".join(["Date Time T", *rows]).replace(",", " ")).columns == {"T": F}


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["01/02/2024", "02/02/2024", "03/02/2024"], "line 2: .*ambiguous.*dmy or .*mdy$"),
        (["01/02/24", "02/02/24", "03/02/24"], "line 2: .*ambiguous.*dmy or .*mdy$"),
        (["24/05/21", "24/05/22", "24/05/23"], "line 2: .*ambiguous.*dmy or .*ymd$"),
        (["13/02/2024", "01/03/2024", "03/14/2024"], "line 4: '03/14/2024'.*YYYY-MM-DD$"),
        (["21-May-24", "22-May-24", "23-May-24"], "line 2.*YYYY-MM-DD"),
    ],
)
def test_dates_in_doubt_are_refused_with_their_line(read, cells, cause):
    with pytest.raises(ValueError, match=cause):
        read(dated(*cells))


@pytest.mark.parametrize(
    "text",
    [
        "Samples\t3\t3\nDelta_X\t1\t1\n" + SEGMENT[SEGMENT.index("***") :],
        LABVIEW + SEGMENT,
        (LABVIEW + SEGMENT).replace("\t", ","),
    ],
)
def test_numbers_before_the_end_of_a_header_are_no_table(read, text):
    points = read(text)
    assert (points.x, points.columns) == ([0, 1, 2], {"U": F, "W": [2, 4, 6]})


@pytest.mark.parametrize(
    "first", [LABVIEW + SEGMENT.replace("\n2\t5", "\n2\t9"), "X\tU\tW\n0\t7\t7\n1\t8\t8\nRun 2\n"]
)
def test_the_remedy_for_a_second_table_reads_it(read, first):
    with pytest.raises(ValueError, match=r"second table.*--skip-lines \d+$") as caught:
        read(first + SEGMENT)
    assert read(first + SEGMENT, skip_lines=int(str(caught.value).split()[-1])).columns["U"] == F


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le"])
@pytest.mark.parametrize(
    "text",
    [
        "Device: A1\0\0\0\nx;y\n0;1\n1;3\n2;5\n",
        "Device: A1\0\0\0x;y\n0;1\n1;3\n2;5\n",
        "x\0\0;y\0\0\n0\0;1\0\n\0\0\0" + "1;3\n2;5",
        "x;y\n0;1\n1;3\n2;5\n" + "\0" * 4000,
    ],
)
def test_nul_padding(read, encoding, text):
    points = read(text.encode(encoding))
    assert (points.x, points.columns) == ([0, 1, 2], {"y": F})


def test_nuls_do_not_join_two_numbers(read):
    with pytest.raises(ValueError, match="line 3: NUL"):
        read("x;y\n0;1\n1;3\0\0\0" + "125\n2;5")


def test_a_comma_that_may_group_thousands_gets_a_note(read):
    text = "year;people\n2000;1,234\n2010;2,345\n2020;12,500\n"
    assert read(text).columns == {"people": [1.234, 2.345, 12.5]}
    assert "line 2: '1,234'" in read(text).account
    assert "--decimal point" in read(text).account
    assert read(text, decimal="point").columns == {"people": [1234, 2345, 12500]}
    for settled in (read(text, decimal="comma"), read(text + "2030;0,5")):
        assert "--decimal" not in settled.account


@pytest.mark.slow
@pytest.mark.parametrize(("gap", "labels"), [(",", ("", "")), (" ", ('"x" ', '"y" '))])
def test_long_lines(read, gap, labels):
    x = list(range(30_000))
    points = read("\n".join(label + gap.join(map(str, x)) for label in labels))
    assert (points.x, list(points.columns.values())) == (x, [x])
