"""Which columns of a list of entries hold the two ends and the weight, judged by their names.

Files and DataFrames share these rules, so that a frame and its CSV are the same problem.
"""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from ge_qubo.errors import InputError

SAMPLE_ROWS = 24  # how many of its first rows show what a list's columns hold
WEIGHT_NAMES = {"weight", "weights", "w", "value", "val", "coeff", "coefficient", "bias", "cost"}

_IDENTIFIER = re.compile(r"|(e|edge|link|arc|row|multi)?(id|idx|index|key|no|nr)|edge|unnamed\d+")
_NO_QUANTITY = re.compile(r".*(year|date|timestamp|type|class|group|label|layer|colou?r)")
_GRAPH_ENDS = ["source target", "src dst", "src dest", "from to", "origin destination"]
_GRAPH_ENDS += ["node1 node2", "vertex1 vertex2", "nodea nodeb", "fromnodeid tonodeid"]
_OTHER_ENDS = ["i j", "u v", "row col", "row column", "var1 var2"]  # of a QUBO as well as a graph
_OTHER_HEADERS = [{"i", "j", "q"}, {"i", "j", "v"}, {"row", "col", "data"}]


class ListColumns(NamedTuple):
    """Positions, counted from 0."""

    first: int
    second: int
    weight: int | None


def list_columns(
    header: Sequence[Hashable], numbers: Sequence[Sequence[float]], weight: str = "weight"
) -> ListColumns:
    """The columns of a list with this header. `numbers` holds the first few of each column.

    Columns go by name, and by position once identifiers are set aside. `weight` is the name that
    wins over any other. Raises InputError if it is in doubt which hold the ends or the weights.
    """
    names = [_plain(name) for name in header]
    ends = _ends(names, _GRAPH_ENDS + _OTHER_ENDS)
    rest = [k for k, name in enumerate(names) if k not in ends and not is_identifier(name)]
    weights = [k for k, name in enumerate(header) if name == weight and k not in ends]
    weights = weights or [k for k in rest if names[k] == _plain(weight)]
    weights = weights or [k for k in rest if names[k] in WEIGHT_NAMES]
    rest = [k for k in rest if k not in weights]
    shown = ", ".join(map(str, header))
    if not ends:
        if len(rest) < 2:  # so a name such as `id` is an end after all
            rest = [k for k, name in enumerate(names) if name and k not in weights]
        if not 2 <= len(rest) <= 3 - bool(weights):
            raise InputError(
                f"cannot tell which of the columns ({shown:.80}) hold the two ends of an entry; "
                "name them source and target"
            )
        ends, rest = rest[:2], rest[2:]
    if not weights:
        weights = [k for k in rest if numbers[k] or len(names) == 3]
        if len(weights) == 1 and _may_be_no_weights(names[weights[0]], numbers[weights[0]]):
            raise InputError(
                f"the column {header[weights[0]]!r:.40} may not hold weights; name it {weight} if "
                "it does, and id if it does not"
            )
    if len(weights) > 1:
        raise InputError(
            f"cannot tell which of the columns ({shown:.80}) holds the weights; "
            f"name just one {weight}"
        )
    return ListColumns(ends[0], ends[1], weights[0] if weights else None)


def _may_be_no_weights(name: str, numbers: Sequence[float]) -> bool:
    """Whether it is named like a category, or counts from 0 as a multigraph's keys do."""
    counts = all(0 <= number <= k and number % 1 == 0 for k, number in enumerate(numbers))
    return bool(_NO_QUANTITY.fullmatch(name) or (numbers and counts))


def is_identifier(name: Hashable) -> bool:
    """Whether a column or an attribute, such as `id` or `ekey`, only tells edges apart."""
    return _IDENTIFIER.fullmatch(_plain(name)) is not None


def check_no_lookalikes(names: Iterable[Hashable]) -> None:
    """Refuse names such as Bern and BERN, which may be one name that was typed in two ways."""
    seen: dict[str, Hashable] = {}
    for name in names:
        plain = " ".join(unicodedata.normalize("NFKC", str(name)).casefold().rstrip(".").split())
        if (other := seen.setdefault(plain, name)) != name:
            raise InputError(
                f"{other!r:.40} and {name!r:.40} may be one name. If they are, spell them alike; "
                "if not, add a digit or a letter to one"
            )


def names_ends(header: Sequence[Hashable]) -> bool:
    """Whether two columns are named as the ends of an entry, such as i and j."""
    return bool(_ends([_plain(name) for name in header], _GRAPH_ENDS + _OTHER_ENDS))


def names_graph_ends(header: Sequence[Hashable]) -> bool:
    """Whether two columns are named as only a graph's are, such as source and target."""
    return bool(_ends([_plain(name) for name in header], _GRAPH_ENDS))


def is_list_header(header: Sequence[Hashable]) -> bool:
    """Whether these are the columns of a list, and not plausible names of variables."""
    names = {_plain(name) for name in header}
    weighted = bool(names & WEIGHT_NAMES) or names in _OTHER_HEADERS
    return len(header) <= 8 and (names_graph_ends(header) or (names_ends(header) and weighted))


def names_weights_last(header: Sequence[Hashable]) -> bool:
    """Whether there are three columns, such as plant, store and cost."""
    return len(header) == 3 and _plain(header[2]) in WEIGHT_NAMES - {"w"}


def _plain(name: Hashable) -> str:
    return re.sub(r"[\W_]", "", str(name).casefold())


def _ends(names: list[str], pairs: list[str]) -> list[int]:
    for first, second in map(str.split, pairs):
        if names.count(first) == names.count(second) == 1:
            return [names.index(first), names.index(second)]
    return []
