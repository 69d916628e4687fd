import csv
import io
from math import inf

import pytest

from ge_qubo.analysis.render.tables import Column, Table, exact, figure, short


def table_of(*row):
    return Table("t", [Column("Name"), Column("Gap, %", figure)], [row])


def read_back(table):
    return list(csv.reader(io.StringIO(table.as_csv(), newline="")))


@pytest.mark.parametrize("name", ["=1+1", "+1", "-x", "@SUM(A1)", "\t=1+1", " =1"])
def test_csv_keeps_a_formula_as_text_and_a_negative_number_as_a_number(name):
    assert read_back(table_of(name, -1.23456))[1] == [f"'{name}", "-1.23456"]


def test_csv_keeps_other_text_whole_and_leaves_infinity_empty():
    assert read_back(table_of('<script>,"é"\n', inf))[1] == ['<script>,"é"\n', ""]


def test_csv_guards_titles_too():
    assert read_back(Table("t", [Column("=a")], [])) == [["'=a"]]


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("<script>", r"\textless{}script\textgreater{}"),
        ("=1+1", "=1+1"),
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("a_b & 5% #$", r"a\_b \& 5\% \#\$"),
        ("[1]^^41~", r"{[}1{]}\textasciicircum{}\textasciicircum{}41\textasciitilde{}"),
        ("a--b\n\nc", "a-{}-b c"),
    ],
)
def test_latex_keeps_text_as_text(name, latex):
    assert f"\n{latex} & 1.5 \\\\\n" in table_of(name, 1.5).as_latex()


def test_latex_aligns_numbers_and_marks_the_best():
    table = Table("t", [Column("A"), Column("B, %", exact)], [("x", 1), ("y", None)], {(0, 1)})
    assert table.as_latex().splitlines()[1:] == [
        r"\begin{tabular}{lr}",
        r"\toprule",
        r"A & B, \% \\",
        r"\midrule",
        r"x & \textbf{1} \\",
        r"y & -- \\",
        r"\bottomrule",
        r"\end{tabular}",
    ]


def test_numbers_are_written_as_users_type_them():
    assert [figure(x) for x in (0, 0.012345, 999.7, 15113.4, 2e-7)] == [
        *("0", "0.0123", "1000", "15113", "2e-7")
    ]
    assert [short(x) for x in (2e8, 1e10, 1000)] == ["2e8", "1e10", "1000"]
    assert exact(2**62 + 1) == str(2**62 + 1)
