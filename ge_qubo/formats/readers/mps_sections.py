"""The sections of an MPS file, fixed or free, parsed into entries, bounds and kinds.

Where solvers read a line differently, such as one that repeats a bound, it is refused.
"""

import math
import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from ge_qubo.errors import InputError
from ge_qubo.problem.problem import Sense

INFINITY = 1e20  # a bound of this size is no bound
_WITH_ARGUMENT = {"NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION"}
_UNSUPPORTED = {"SOS", "SETS", "INDICATORS", "CSECTION", "GENCONS", "PWLOBJ"}
_SENSES: dict[str, Sense] = {"MIN": "min", "MINIMIZE": "min", "MAX": "max", "MAXIMIZE": "max"}
_FIXED = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}) *")
_NUMBER = re.compile(r"[+-]?((\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?|inf(inity)?)", re.IGNORECASE)
_OPEN = {"FR": (-math.inf, math.inf), "MI": (-math.inf, None), "PL": (None, math.inf)}


def _number(word: str) -> float:
    if not _NUMBER.fullmatch(word):
        raise InputError(f"expected a number, not {word!r:.40}")
    return float(word.lower().replace("d", "e"))  # Fortran writes 1D3 for 1e3


def _fixed_fields(line: str) -> list[str]:
    if not (fields := _FIXED.fullmatch(line.ljust(61))):
        raise InputError("a name has spaces, so every field must be in its fixed columns")
    return [field.strip() for field in fields.groups() if field.strip()]


class Numbering(dict[str, int]):
    """The number of each name. Looking up an unknown one raises InputError."""

    def __init__(self, section: str) -> None:
        self.section = section

    def __missing__(self, name: str) -> int:
        raise InputError(f"{name!r:.60} is not named in {self.section}")


class Quadratic(NamedTuple):
    section: str
    entries: dict[tuple[int, int], tuple[float, int]]  # each pair's weight and line


class Program:
    """What an MPS file says. Rows and columns are numbered in order of appearance."""

    def __init__(self) -> None:
        self.by_pyomo = False
        self.sense: Sense | None = None
        self.objective: str | None = None
        self.rows, self.columns = Numbering("ROWS"), Numbering("COLUMNS")
        self.relations: list[str] = []  # L, G, E, or N for a row that constrains nothing
        self.entry_rows: list[int] = []
        self.entry_columns: list[int] = []
        self.weights: list[float] = []
        self.right_sides: dict[int, float] = {}
        self.ranges: dict[int, float] = {}
        self.low: dict[int, float] = {}  # only the bounds that are stated
        self.high: dict[int, float] = {}
        self.kinds: dict[int, str] = {}  # "integer" or "binary"; other columns are continuous
        self.quadratic: dict[int | None, Quadratic] = {}  # by row; the objective's is under None


class _Parser:
    def __init__(self, fixed: bool) -> None:
        self.fixed, self.program, self.number = fixed, Program(), cache(_number)
        self.section, self.line, self.within_markers = "", 0, False
        self.column, self.rows_of_column = "", set[int]()
        self.quadratic_row: int | None = None
        self.set_names: dict[str, str] = {}
        self.readers: dict[str, Callable[[list[str]], None]] = {
            **dict.fromkeys(("", "NAME", "ENDATA", *_UNSUPPORTED), self._refuse),
            **dict.fromkeys(("OBJSENSE", "OBJSENS"), self._sense),
            **dict.fromkeys(("ROWS", "LAZYCONS", "USERCUTS"), self._row),
            **dict.fromkeys(("RHS", "RANGES"), self._side),
            **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), self._product),
            "OBJNAME": self._objective,
            "COLUMNS": self._entries,
            "BOUNDS": self._bound,
        }

    def parse(self, lines: list[str]) -> Program:
        read, fixed = self.readers[""], self.fixed
        self.program.by_pyomo = any("Pyomo MPS Writer" in line for line in lines[:10])
        try:
            for self.line, line in enumerate(lines, 1):
                fields = line.split()
                if not fields or line[0] == "*" or fields[0] == "*":
                    continue
                at_margin = line[0] not in " \t" or self.section in ("", "NAME")
                if (at_margin or len(fields) == 1) and self._heading(fields):
                    read = self.readers[self.section]
                    continue
                if "$" in line:
                    line = self._without_comment(line)
                    fields = line.split()
                read(_fixed_fields(line) if fixed and "'MARKER'" not in line else fields)
            if self.section != "ENDATA":
                raise InputError("the file ends too early: expected ENDATA")
        except InputError as error:
            raise InputError(error.cause, line=self.line) from None
        return self.program

    def _heading(self, fields: list[str]) -> bool:
        """Start a section, if the line is a heading."""
        name, argument = fields[0].upper(), " ".join(fields[1:])
        if name not in self.readers or (argument and name not in _WITH_ARGUMENT):
            return False
        if self.section == "ENDATA":
            self._refuse(fields)
        if name.startswith("Q"):
            of_row = name == "QCMATRIX" or argument not in ("", self.program.objective)
            self.quadratic_row = self.program.rows[argument] if of_row else None
            if of_row and argument == self.program.objective:
                raise InputError("QCMATRIX is for constraints; the objective's section is QMATRIX")
        self.section = name
        if argument and name.startswith("OBJ"):
            self.readers[name]([argument])
        return True

    def _without_comment(self, line: str) -> str:
        """From the third field on, a `$` starts a comment, unless it starts a known name."""
        for word in list(re.finditer(r"\S+", line))[2:]:
            known = word[0] in self.program.rows or word[0] in self.program.columns
            if word[0].startswith("$") and not known:
                return line[: word.start()]
        return line

    def _refuse(self, fields: list[str]) -> None:
        if self.section in _UNSUPPORTED:
            raise InputError(f"{self.section} cannot be solved: only linear and quadratic rows can")
        raise InputError(f"unexpected {fields[0]!r:.40}: ROWS comes first, and ENDATA last")

    def _expect(self, holds: bool, what: str, fields: list[str]) -> None:
        if not holds:
            raise InputError(f"expected {what} in {self.section}, not {' '.join(fields)!r:.60}")

    def _sense(self, fields: list[str]) -> None:
        self.program.sense = _SENSES.get(" ".join(fields).upper())
        self._expect(self.program.sense is not None, "MIN or MAX", fields)

    def _objective(self, fields: list[str]) -> None:
        self._expect(not self.program.rows, "a name, before ROWS,", fields)
        self.program.objective = " ".join(fields)

    def _row(self, fields: list[str]) -> None:
        program, relation = self.program, fields[0].upper()
        if relation == "N" and len(fields) == 6:
            raise InputError("objectives with priorities cannot be solved")
        valid = len(fields) == 2 and relation in ("N", "L", "G", "E")
        self._expect(valid, "N, L, G or E and a name", fields)
        if fields[1] in program.rows:
            raise InputError(f"two rows are named {fields[1]!r:.60}; rename one")
        if relation == "N" and program.objective is None:
            program.objective = fields[1]
        program.rows[fields[1]] = len(program.rows)
        program.relations.append("N" if self.section == "USERCUTS" else relation)

    def _entries(self, fields: list[str]) -> None:
        program, count = self.program, len(fields)
        if count > 2 and fields[-2] == "'MARKER'":
            self._expect(fields[-1] in ("'INTORG'", "'INTEND'"), "'INTORG' or 'INTEND'", fields)
            self.within_markers = fields[-1] == "'INTORG'"
            return
        if count != 3 and count != 5:
            self._expect(False, "a column, then one or two rows with values,", fields)
        if fields[0] != self.column:
            self._start_column(fields[0])
        column = len(program.columns) - 1
        for k in range(1, count, 2):
            row, weight = program.rows[fields[k]], self.number(fields[k + 1])
            if row in self.rows_of_column or not -INFINITY < weight < INFINITY:
                self._expect(False, "one finite value for each column and row", fields)
            self.rows_of_column.add(row)
            program.entry_rows.append(row)
            program.entry_columns.append(column)
            program.weights.append(weight)

    def _start_column(self, name: str) -> None:
        program = self.program
        if name in program.columns:
            raise InputError(f"the column {name!r:.60} comes twice; join its lines, or rename one")
        program.columns[name] = column = len(program.columns)
        self.column, self.rows_of_column = name, set()
        if self.within_markers:
            program.kinds[column] = "integer"

    def _check_set(self, name: str) -> None:
        if self.set_names.setdefault(self.section, name) != name:
            raise InputError(f"{name!r:.40} is a second set of {self.section}; keep one")

    def _store(self, values: dict[int, float], key: int, value: float, name: str) -> None:
        value = value if abs(value) < INFINITY else value * math.inf
        if values.setdefault(key, value) != value:
            raise InputError(f"{name!r:.60} has two different values in {self.section}; keep one")

    def _side(self, fields: list[str]) -> None:
        program, count = self.program, len(fields)
        self._expect(2 <= count <= 5, "one or two rows with values", fields)
        if count % 2:
            self._check_set(fields[0])
        values = program.right_sides if self.section == "RHS" else program.ranges
        for k in range(count % 2, count, 2):
            self._store(values, program.rows[fields[k]], self.number(fields[k + 1]), fields[k])

    def _bound(self, fields: list[str]) -> None:
        program, kind, rest = self.program, fields[0].upper(), fields[1:]
        if kind in ("SC", "SI"):
            raise InputError(f"semi-continuous variables ({kind}) cannot be solved")
        valued = kind in ("LO", "LI", "UP", "UI", "FX")
        valid = (valued or kind in _OPEN or kind == "BV") and valued < len(rest) <= 3
        self._expect(valid, "a type such as UP, a column and a value", fields)
        if len(rest) == 3 or (len(rest) == 2 and rest[1] in program.columns and not valued):
            self._check_set(rest.pop(0))
        if program.by_pyomo:  # which leaves out of COLUMNS a variable that is only in products
            program.columns.setdefault(rest[0], len(program.columns))
        column = program.columns[rest[0]]
        value = self.number(rest[1]) if len(rest) == 2 else None
        if kind == "BV":
            program.kinds[column] = "binary"
            return
        if kind in ("LI", "UI"):
            program.kinds.setdefault(column, "integer")
        stated = (None if kind[0] == "U" else value, None if kind[0] == "L" else value)
        for side, limit in zip((program.low, program.high), _OPEN.get(kind, stated), strict=True):
            if limit is not None:
                self._store(side, column, limit, rest[0])

    def _product(self, fields: list[str]) -> None:
        program = self.program
        self._expect(len(fields) in (3, 5), "two columns and a value", fields)
        empty = Quadratic(self.section, {})
        section, entries = program.quadratic.setdefault(self.quadratic_row, empty)
        if section != self.section:
            raise InputError(f"{self.section} follows {section}; keep one")
        for name, word in zip(fields[1::2], fields[2::2], strict=True):
            pair, weight = (program.columns[fields[0]], program.columns[name]), self.number(word)
            valid = pair not in entries and abs(weight) < INFINITY
            self._expect(valid, "one finite value for each pair", fields)
            entries[pair] = weight, self.line


def parse_mps(text: str) -> Program:
    """Read the text as free MPS, or else by its fixed columns, where names may have spaces.

    Raises InputError, with the line, for the form that got further.
    """
    lines, errors = text.rstrip().split("\n"), []
    for fixed in (False, True):
        try:
            return _Parser(fixed).parse(lines)
        except InputError as error:
            errors.append(error)
    raise max(errors, key=lambda error: error.line or 0)
