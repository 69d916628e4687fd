"""Python's printed dictionaries, lists and numbers. They are parsed, and nothing is run."""

import ast
import re
from typing import Any

from ge_qubo.formats.text.source import Source

MAX_LITERAL_BYTES = 16 * 2**20  # Python's parser takes some hundred times that in memory

_NUMPY_SCALAR = re.compile(r"\bnp\.(?:u?int|float|str_)\d*\(([^()]*)\)")  # np.float64(1.5)


def parse_literal(source: Source, text: str, first_line: int = 1) -> Any:
    """The value of `text`, which starts at `first_line` of the file."""
    if len(text) > MAX_LITERAL_BYTES:
        cure = "save it as lines of `i j weight`, and use --format coo"
        raise source.error(f"printed Python may take at most {MAX_LITERAL_BYTES >> 20} MiB; {cure}")
    first_line += text[: len(text) - len(text.lstrip())].count("\n")
    try:
        tree = ast.parse(_NUMPY_SCALAR.sub(r"\1", text.strip()), mode="eval")
        value = ast.literal_eval(tree)
    except SyntaxError as error:
        line = first_line + (error.lineno or 1) - 1
        raise source.error(f"not valid JSON or Python: {error.msg}", line) from None
    except (ValueError, TypeError, MemoryError, RecursionError, OverflowError):
        cause = "expected only finite numbers, strings, tuples, lists and dictionaries"
        raise source.error(cause, first_line) from None

    # Python would keep the last of two equal keys, without a word.
    for node in ast.walk(tree):
        seen = set()
        for key in filter(None, node.keys) if isinstance(node, ast.Dict) else ():
            if (name := ast.literal_eval(key)) in seen:
                cause = f"the key {name!r:.40} appears twice in one dictionary; keep one"
                raise source.error(cause, first_line + key.lineno - 1)
            seen.add(name)
    return value
