import csv
import datetime
import io
import tracemalloc

import openpyxl
import pytest
from sympy import symbols

from derivations.quantities import Quantity
from derivations.tables import extend
from derivations.tables.extend import TableOptions, extend_table
from derivations.tables.job import Job
from derivations.tables.numbers import BadNumber, NumberReader
from symbolic.core.definition import Definition
from symbolic.core.domain import REAL
from symbolic.core.sums import Entry, Total
from symbolic.errors import InputError

CLEAN = "name,PD,R,r\nMüller,0.25,1000,0.5\n007,0.015625,64,-2\n"


@pytest.fixture
def run(tmp_path, margin, quiet):
    """Extend a table given as text or as a workbook; returns the output's path and the notes."""

    def extended(content, saved_as="utf-8", to="out.csv", job=None, **options):
        source = tmp_path / ("in.csv" if isinstance(content, str) else "in.xlsx")
        source.write_bytes(content.encode(saved_as)) if isinstance(content, str) else content.save(source)
        notes = extend_table(job or Job(margin), source, tmp_path / to, TableOptions(**options), quiet)
        return tmp_path / to, " ".join(notes)

    return extended


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def results(path):
    """The last column of a workbook."""
    return [
        row[-1]
        for row in openpyxl.load_workbook(path).worksheets[-1].values
        if isinstance(row[-1], int | float)
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850"])
def test_the_other_columns_and_the_encoding_are_kept(run, encoding):
    expected = "name,PD,R,r,margin\nMüller,0.25,1000,0.5,249.5\n007,0.015625,64,-2,3.0\n"
    assert run(CLEAN, encoding)[0].read_bytes() == expected.encode(encoding)


def test_semicolons_titles_and_blank_rows_are_kept(run):
    path, _ = run("Book, 2024\r\n\r\nPD;R;r\r\n0,25;1.000;0,5\r\n;;\r\n")
    assert path.read_bytes() == b"Book, 2024\r\n\r\nPD;R;r;margin\r\n0,25;1.000;0,5;249,5\r\n;;\r\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t").replace(".", ","),
        "sep=|\n" + CLEAN.replace(",", "|"),
        CLEAN.replace("PD", " pd "),
        "PD report\n,,\n" + CLEAN.replace("\n", ",\n\n") + "\x1a",
        CLEAN.replace("0.25", "25%").replace("1000", '"1,000.00"').replace("-2", "−2"),
        CLEAN.replace("1000", '"1,000"').replace("-2", "(2)"),
        "r,R,PD\n0.5,1e3,.25\n-2,64,1.5625E-02",
        CLEAN + "Total,0.265625,1064,-1.5\n",
    ],
)
def test_messy_files_give_the_clean_result(run, content):
    assert results(run(content, to="out.xlsx")[0]) == [249.5, 3]


@pytest.mark.parametrize(
    ("cell", "mark", "value"),
    [
        ("1,5 %", None, 0.015),
        ("1.234,5", None, 1234.5),
        ("1\u202f234,5", None, 1234.5),
        ("1'234.5", None, 1234.5),
        ("12,34,567", None, 1234567),
        ("0,125", ".", 0.125),
        ("1.125", ",", 1125),
        ("1.125", ".", 1.125),
        ("1,125E-03", ".", 0.001125),
        ("$5-", None, -5),
    ],
)
def test_number_spellings(cell, mark, value):
    assert NumberReader(mark, point_is_likely=False).number(cell) == value


@pytest.mark.parametrize(
    "cell", ["nan", "1_0", "1.2.3", "1,23,4", "1 2", "10²", "1/2", "-(1)", ".", "1.234", True]
)
def test_what_is_not_plainly_a_number_is_refused(cell):
    reader = NumberReader(None, point_is_likely=False)
    assert reader.plain_column([cell]) is None
    with pytest.raises(BadNumber):
        reader.number(cell)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN + "\nc,0.5,n/a,1\n", r"row 5, column 3 \(R\) holds 'n/a'"),
        (CLEAN + "c,0.5,1\n", r"row 4, column 4 \(r\) is empty"),
        (CLEAN + "c,1.5,1,1\n", r"row 4, column 2 \(PD\): .* must be in \(0, 1\)"),
        (CLEAN + "c,0,5,1,1\n", "row 4 has 5 cells.*decimal comma"),
        (CLEAN + '"c,0.5,1,1\nd,0.5,1,1\n', "quotation mark on line 4"),
        ("PD;R;r\n5%;1.000;1\n", "may be 1.000 or 1000. Give --decimal"),
        ("PD,r\n0.5,1\n", "no column for R"),
        ("pd,r,r\n0.5,1,2\n", "no column for R"),
        ("pd,Pd,R,r\n0.5,0.5,1,2\n", "two columns for PD"),
        ("PD (%),R,r\n0.5,1,2\n", r"--column 'PD=PD \(%\)'"),
        ("\n", "is empty"),
        (workbook(["PD", "R", "r"], [0.5, datetime.date(2024, 1, 2), 1]), "row 2, column 2 .* not a number"),
        (workbook(["PD", "R", "r"], [0.5, "=1+1", 1]), "open and save"),
    ],
)
def test_a_failure_names_its_cause_and_leaves_the_old_output(run, tmp_path, monkeypatch, content, words):
    monkeypatch.setattr(extend, "_BLOCK_CELLS", 4)
    (tmp_path / "out.csv").write_text("old")
    with pytest.raises(InputError, match=words):
        run(content)
    assert (tmp_path / "out.csv").read_text() == "old" and len(list(tmp_path.iterdir())) == 2


def test_one_letter_is_matched_in_the_other_case_only_when_longer_names_are(run):
    LGD, M = symbols("LGD M", real=True)
    job = Job(Quantity(Definition("q", LGD * M, {LGD: REAL, M: REAL})))
    assert "'m' as M" in run("lgd,m\n2,3\n", job=job)[1]
    with pytest.raises(InputError, match="no column for M"):
        run("LGD,m\n2,3\n", job=job)


def test_options_settle_what_the_file_does_not(run, margin):
    job = Job(margin, {"r": "50%"})
    path, _ = run(
        "имя;p;R\nя;25%;1.000\n", "cp1251", "o.xlsx", job, titles={"PD": "p"}, mark=",", encoding="cp1251"
    )
    assert list(openpyxl.load_workbook(path).active.values)[1] == ("я", "25%", "1.000", 249.5)


def test_a_single_column_of_decimal_commas(run, margin):
    assert run("PD\n0,25\n", job=Job(margin, {"R": "2", "r": "0"}))[0].read_text() == "PD;margin\n0,25;0,5\n"


def test_keep_going_leaves_bad_rows_empty(run, margin):
    path, notes = run("PD,R,r\n0.5,2,0\n7,2,0\n0.5,,0\n", job=Job(margin, keep_going=True))
    assert path.read_text() == "PD,R,r,margin\n0.5,2,0,1.0\n7,2,0,\n0.5,,0,\n"
    assert "2 row(s)" in notes and "row 3" in notes


def test_a_list_is_given_once_for_all_rows(run):
    x, w = symbols("x", real=True), Entry("w", real=True)
    quantity = Quantity(Definition("q", Total(w * x), {x: REAL, w: REAL}))
    assert run("x\n1\n2\n", job=Job(quantity, {"w": ["3", "4"]}))[0].read_text() == "x,q\n1,7.0\n2,14.0\n"
    with pytest.raises(InputError, match="w is a list"):
        run("x,w\n1,2\n", job=Job(quantity))


def test_text_never_becomes_a_formula(run):
    texts = ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "a\r=1", "-", "-5%"]
    content = "name,PD,R,r\n" + "".join(f'"{text}",0.5,2,0\n' for text in texts)
    rows = list(csv.reader(io.StringIO(run(content)[0].read_bytes().decode(), newline="")))
    assert [row[0] for row in rows[1:]] == [f"'{text}" for text in texts[:5]] + texts[5:]
    cells = openpyxl.load_workbook(run(content, to="out.xlsx")[0]).active["A"]
    assert {cell.data_type for cell in cells} == {"s"} and cells[1].value == "=1+1"


def test_a_workbook_keeps_its_sheets_formats_and_formulas(run):
    book = workbook(["Title"], [], ["PD", "R", "r", "note"], [0.25, "1 000", 0.5, "=text", "=A4*2"])
    book.active["D4"].data_type, book.active["A4"].number_format = "s", "0%"
    book.create_sheet("Cover", 0).append(["nothing here"])
    copy = openpyxl.load_workbook(run(book, to="out.xlsx")[0])
    sheet = copy["Sheet"]
    assert copy.sheetnames == ["Cover", "Sheet"] and (sheet["F3"].value, sheet["F4"].value) == (
        "margin",
        249.5,
    )
    assert (sheet["A4"].number_format, sheet["D4"].data_type, sheet["E4"].data_type) == ("0%", "s", "f")


def test_two_sheets_that_fit_need_a_choice(run):
    book = workbook(["PD", "R", "r"], [0.5, 2, 0])
    book.copy_worksheet(book.active)["B2"] = 8
    with pytest.raises(InputError, match="--sheet"):
        run(book)
    assert run(book, sheet="Sheet Copy")[0].read_text() == "PD,R,r,margin\n0.5,8,0,4.0\n"


def test_a_csv_file_may_be_extended_in_place(run):
    assert (
        run("PD,R,r,margin\n0.5,2,0,9\n", to="in.csv")[0].read_text()
        == "PD,R,r,margin,margin_2\n0.5,2,0,9,1.0\n"
    )


def test_memory_does_not_grow_with_the_rows(tmp_path, margin, quiet, monkeypatch):
    monkeypatch.setattr(extend, "_BLOCK_CELLS", 3000)
    peaks = []
    for rows in (10_000, 40_000):
        (tmp_path / "in.csv").write_text("PD,R,r\n" + "0.25,1000,0.5\n" * rows)
        tracemalloc.start()
        extend_table(Job(margin), tmp_path / "in.csv", tmp_path / "out.csv", TableOptions(), quiet)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] - peaks[0] < 3_000_000
