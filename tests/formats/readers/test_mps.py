import gzip
import math
import random
from contextlib import suppress
from itertools import product

import pytest

from ge_qubo.errors import InputError
from ge_qubo.formats.reading import read_problem
from tests.formats.samples import feasible_values

MPS = """NAME small
ROWS
 N cost
 L cap
 G need
COLUMNS
 M 'MARKER' 'INTORG'
 x cost 3 cap 2
 x need 1
 y cost -5 cap 4
 z cost 1.5 need 1
 M 'MARKER' 'INTEND'
RHS
 B cap 5 need 1
 B cost -7
BOUNDS
 UP S x 1
 BV S y
QUADOBJ
 x x 4
 x y -6
ENDATA
"""
LP = """Minimize
 3 x - 5 y + 1.5 z + [ 4 x ^ 2 - 12 x * y ] / 2 + 7
Subject To
 cap: 2 x + 4 y <= 5
 need: x + z >= 1
Binary
 x y z
End
"""


def edited(*changes):
    text = MPS
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def meaning(problem):
    values = [problem.evaluate(x) for x in product((0, 1), repeat=problem.n)]
    return problem.sense, values, problem.declared.digest()


@pytest.mark.parametrize(
    "changes",
    [
        (),
        ("\n", "\r\n"),
        ("\n ", "\n"),
        (" ", "\t"),
        ("NAME small\n", ""),
        (" B ", " ", " S ", " "),
        ("BV S y", "BV S y 1"),
        ("BV S y", "BV y 1.0"),
        ("1.5", ".15D+1"),
        ("ROWS\n", "ROWS\n* note\n\n", "x need 1", "x need 1 $ note"),
        (" G need", " G need\n N other", "x need 1", "x need 1 other 9"),
        ("ROWS", "OBJNAME\n cost\nROWS\n N other", "x need 1", "x need 1 other 9"),
        (" G need", "LAZYCONS\n G need\nUSERCUTS\n L cut", "x need 1", "x need 1 cut 1"),
        (" M 'MARKER' 'INTORG'\n", "", "UP S x 1", "UI S x 1\n LI S z 0\n UP S z 1"),
        ("QUADOBJ", "QSECTION cost"),
        ("x y -6", "y x -6"),
        ("QUADOBJ", "QMATRIX\n y x -6"),
        ("NAME", "* Source: Pyomo MPS Writer\nNAME", "QUADOBJ", "QUADOBJ\n y x -6"),
        ("NAME", "* Source: Pyomo MPS Writer\nNAME"),
        ("NAME", "*SENSE:Maximize\nOBJSENSE MIN\nNAME"),
        ("B cost -7", "B one 1", "COLUMNS", " E one\nCOLUMNS\n c cost 7 one 1"),
        ("cap 5", "cap 6", "RHS", " c cap 1\nRHS", "QUADOBJ", " FX S c 1\nQUADOBJ"),
        ("cost 3", "cost 1", "RHS", " c cap 0\nRHS", "QUADOBJ", " FX S c 1\nQUADOBJ\n x c 2"),
    ],
)
def test_every_spelling_is_the_same_problem_as_the_lp_file(read, changes):
    mps, lp = read(edited(*changes)), read(LP.encode()).problem
    assert (mps.format, meaning(mps.problem)) == ("mps", meaning(lp))
    assert (mps.problem.labels, mps.problem.declared.names) == (lp.labels, lp.declared.names)


def test_fixed_names_may_have_spaces(read):
    names, lines = {"x": "x 1", "cap": "the cap", "B": "", "S": "set 1"}, []
    for line in MPS.splitlines():
        fields = [names.get(word, word) for word in line.split()]
        fields = fields if fields[0] in ("N", "L", "G", "UP", "BV") else ["", *fields]
        fixed = " {:2} {:8}  {:8}  {:>12}   {:8}  {:>12}".format(*fields, *[""] * 5)
        lines.append(fixed if line[0] == " " else line)
    problem = read(gzip.compress("\n".join(lines).encode()), "a.mps.gz").problem
    assert problem.labels == ("x 1", "y", "z")
    assert meaning(problem) == meaning(read(MPS).problem)


@pytest.mark.parametrize("head", ["OBJSENSE MAX", "OBJSENSE\n MAXIMIZE", "*SENSE:Maximize"])
def test_the_sense(read, head):
    problem = read(edited("ROWS", f"{head}\nROWS")).problem
    assert meaning(problem) == ("max", *meaning(read(MPS).problem)[1:])


@pytest.mark.parametrize(
    ("relation", "width", "limits"),
    [
        ("L", -2, (3, 5)),
        ("G", -2, (5, 7)),
        ("E", 2, (5, 7)),
        ("E", -2, (3, 5)),
        ("E", 1e30, (5, math.inf)),
    ],
)
def test_ranges(read, relation, width, limits):
    text = edited("L cap", f"{relation} cap", "BOUNDS", f"RANGES\n R cap {width}\nBOUNDS")
    declared = read(text).problem.declared.rows
    assert (declared.low[0], declared.high[0]) == limits


@pytest.mark.parametrize(
    "section", ["QCMATRIX cap\n x x 1\n x z -1\n z x -1", "QSECTION cap\n x x 2\n x z -2"]
)
def test_integers_and_quadratic_rows(read, section):
    problem = read(
        edited("UP S x 1", "UP S x 3\n LO S x -1", "ENDATA", f"{section}\nENDATA")
    ).problem
    assert feasible_values(problem, range(-2, 5)) == {
        (x, y, z): 3 * x - 5 * y + 1.5 * z + 2 * x * x - 6 * x * y + 7
        for x, y, z in product(range(-1, 4), (0, 1), (0, 1))
        if 2 * x + 4 * y + x * x - 2 * x * z <= 5 and x + z >= 1
    }


def test_a_fixed_integer_is_a_constraint(read):
    declared = read(edited("UP S x", "FX S x")).problem.declared
    assert (declared.names[2], declared.rows.low[2], declared.rows.high[2]) == (
        "the bounds of x",
        1,
        1,
    )
    assert declared.rows.matrix.toarray()[2].tolist() == [1, 0, 0]


@pytest.mark.parametrize(
    ("old", "new", "cause", "line"),
    [
        ("ENDATA\n", "", "ends too early", 21),
        ("ENDATA", "ENDATA\nQMATRIX", "ENDATA last", 23),
        ("ENDATA", "SOS\n S1 s\nENDATA", "SOS cannot", 23),
        ("ENDATA", "INDICATORS\n IF cap x 1\nENDATA", "INDICATORS cannot", 23),
        ("QUADOBJ", "QCMATRIX cap", "QCMATRIX must be symmetric", 21),
        ("QUADOBJ", "QCMATRIX cost", "is for constraints", 19),
        ("QUADOBJ", "QSECTION other", "'other' is not named in ROWS", 19),
        ("QUADOBJ", "QMATRIX", "symmetric", 21),
        ("QUADOBJ", "QUADOBJ\n y x -6", "both orders", 20),
        ("UP S x 1", "SC S x 1", "semi-continuous", 17),
        ("BV S y", "FR S y", "'y' is an integer with no lower bound", None),
        ("UP S x 1", "UP S x 1\n UP S x 0", "two different", 18),
        ("'INTORG'", "'INTEND'", "'x' is continuous", None),
        ("'INTORG'", "'SOSORG'", "SOSORG", 7),
        ("N cost", "N cost 1 1 0 0", "priorities", 3),
        ("G need", "G cap", "two rows", 5),
        ("x need 1", "x cap 1", "one finite value", 9),
        ("x need 1", "x nede 1", "'nede' is not named in ROWS", 9),
        ("z cost", "x cost", "comes twice", 11),
        ("1.5", "1,5", "expected a number", 11),
        ("1.5", "1e999", "finite", 11),
        ("B cost", "C cost", "second set", 15),
        ("ROWS", "OBJNAME cap\nROWS", "no N row", None),
    ],
)
def test_refusals_name_the_cause_and_the_line(read, old, new, cause, line):
    with pytest.raises(InputError, match=cause) as caught:
        read(edited(old, new))
    assert caught.value.line == line


def test_damage_raises_only_input_errors(read):
    for end in range(len(MPS) - 1):
        with pytest.raises(InputError):
            read(MPS[:end], "a.mps")
    rng, words = random.Random(0), MPS.replace("\n", " \n ").split(" ")
    for _ in range(500):
        damaged, start = list(words), rng.randrange(len(words))
        damaged[start : start + rng.choice((0, 1, 1, 30))] = [rng.choice([*words, "inf", "$"])]
        with suppress(InputError):
            assert set(read(" ".join(damaged), "a.mps").problem.labels) <= {*damaged}


def test_a_miplib_file(data):
    problem = read_problem(data / "miplib/seymour.mps.gz").problem
    matrix = problem.declared.rows.matrix
    assert (matrix.shape, matrix.sum(), problem.linear.sum()) == ((4944, 1372), 33549, 1372)
