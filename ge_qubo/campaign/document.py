"""Reads YAML into plain data, remembering the line of every part.

Every scalar stays text, for the model to convert. YAML's own guesses are wrong here: it takes
`1e8` for text, `2018` for a number and `010` for eight.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any

import yaml

from ge_qubo.errors import InputError
from ge_qubo.text import read_text

KeyPath = tuple[str | int, ...]  # the keys and indices that lead to a part

MAX_CHARACTERS = 4_000_000
MAX_REPEATED = 1_000_000  # characters that aliases may add, since aliases of aliases multiply

_PART_SIZE = 10  # what a repeated value, list or mapping counts for, beside its text
_DEEPEST = 3  # a key, its list, and an entry's key; only an entry's range of work lies deeper
_NOTHING = {"", "~", "null", "Null", "NULL"}
_LAYOUT = (
    "Write one `key: value` a line, indent with spaces, and put quotes around a value that holds "
    "any of * ? [ ] { } #"
)


@dataclass
class Document:
    """Settings, and where each was written. One without a line came from Python or an option."""

    data: dict[str, Any] = field(default_factory=dict)
    path: Path | None = None
    lines: dict[KeyPath, int] = field(default_factory=dict)

    def override(self, settings: dict[str, Any]) -> None:
        self.data.update(settings)
        self.lines = {place: line for place, line in self.lines.items() if place[0] not in settings}

    def base(self, key: str) -> Path:
        """The folder that the key's relative paths start from."""
        return self.path.parent if self.path and (key,) in self.lines else Path()

    @contextmanager
    def blaming(self, place: KeyPath) -> Iterator[None]:
        """Gives an error the line of `place`, unless it has a line in some other file."""
        try:
            yield
        except InputError as error:
            if error.source and error.line:
                raise
            raise self.error(str(error) if error.source else error.cause, place) from error

    def error(self, cause: str, place: KeyPath) -> InputError:
        while place and place not in self.lines:
            place = place[:-1]
        return InputError(cause, self.path, self.lines[place]) if place else InputError(cause)


def read_document(path: Path) -> Document:
    """The settings in a YAML file. Raises `InputError` with the line at fault."""
    text = read_text(path)
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"a campaign file may hold at most {MAX_CHARACTERS:,} characters", path)
    text = _without_paste_marks(text)
    try:
        root = yaml.compose(text, yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        # An open bracket or quote, or a key with no colon, is noticed only further down.
        unfinished = re.search("flow|quoted|simple key", error.context or "")
        mark = error.context_mark if unfinished else error.problem_mark
        cause = f"this is not valid YAML ({error.problem}). {_LAYOUT}"
        raise InputError(cause, path, mark.line + 1 if mark else None) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(f"remove the character U+{error.character:04X}", path, line) from None
    except RecursionError:
        raise InputError("the lists are nested too deeply", path) from None
    if not isinstance(root, yaml.MappingNode):
        raise InputError(
            "a campaign file holds `key: value` lines, at least `train: [INSTANCE]`",
            path,
            root.start_mark.line + 1 if root else 1,
        )
    _check_aliases(root, path)
    document = Document(path=path)
    document.data = _convert(root, (), document)
    return document


def _without_paste_marks(text: str) -> str:
    """Text copied from a web page comes with code fences and no-break spaces."""
    text = re.sub(r"(?m)^```\w*[ \t]*$", "", text)
    return re.sub(r"(?<![\w.])\xa0|\xa0(?![\w.])", " ", text)  # but one may be part of a name


def _check_aliases(root: yaml.MappingNode, path: Path) -> None:
    """Refuses aliases that stand for too much text. An alias is a node that is met again."""
    seen: set[yaml.Node] = set()
    repeated = 0
    for key, value in root.value:
        waiting = [(key, 1), (value, 1)]
        while waiting:
            node, depth = waiting.pop()
            if node in seen:
                repeated += _PART_SIZE + len(node.value)
            if repeated > MAX_REPEATED:
                cause = (
                    f"the aliases (*name) repeat more than {MAX_REPEATED:,} characters. "
                    "Use fewer, and none inside another."
                )
                raise InputError(cause, path, key.start_mark.line + 1)
            seen.add(node)
            if not isinstance(node, yaml.ScalarNode) and depth <= _DEEPEST:  # the rest goes unread
                parts = chain(*node.value) if isinstance(node, yaml.MappingNode) else node.value
                waiting += [(part, depth + 1) for part in parts]


def _convert(node: yaml.Node, place: KeyPath, document: Document) -> Any:
    if isinstance(node, yaml.ScalarNode):
        return None if node.style is None and node.value in _NOTHING else node.value
    if len(place) > _DEEPEST or (len(place) == _DEEPEST and place[-1] != "work"):
        name = next(key for key in reversed(place) if isinstance(key, str))
        raise document.error(f"{name} takes a single value here", place)
    is_list = isinstance(node, yaml.SequenceNode)
    parts: Sequence[tuple[str | int, yaml.Node, yaml.Node]] = (
        [(index, item, item) for index, item in enumerate(_items(node))]
        if is_list
        else [(_key(key, document), key, value) for key, value in node.value]
    )
    converted = {}
    for key, marker, value in parts:
        inner, line = (*place, key), marker.start_mark.line + 1
        if inner in document.lines:
            cause = f"{key} was already given on line {document.lines[inner]}. Keep one."
            raise InputError(cause, document.path, line)
        document.lines[inner] = line
        converted[key] = _convert(value, inner, document)
    return list(converted.values()) if is_list else converted


def _key(node: yaml.Node, document: Document) -> str:
    if not isinstance(node, yaml.ScalarNode):
        cause = f"a key must be a word, not a list or a mapping. {_LAYOUT}"
        raise InputError(cause, document.path, node.start_mark.line + 1)
    return node.value


def _items(sequence: Any) -> list[yaml.Node]:
    """Mends `[torus:rows=4,columns=4]` and `[SEQ(SA, STS)]`, which YAML cuts at their commas."""
    if not sequence.flow_style:
        return sequence.value
    groups: list[list[yaml.Node]] = []
    in_call, open_brackets = False, 0  # of the last group
    for item in sequence.value:
        is_plain = isinstance(item, yaml.ScalarNode) and item.style is None
        text = item.value if is_plain else ""
        if is_plain and (open_brackets > 0 or (in_call and re.match(r"\w+\s*=", text))):
            groups[-1].append(item)
        else:
            groups.append([item])
            in_call, open_brackets = bool(re.match(r"[\w-]+:\s*\w+\s*=", text)), 0
        open_brackets += text.count("(") - text.count(")")
    return [_joined(group) if len(group) > 1 else group[0] for group in groups]


def _joined(pieces: list[yaml.Node]) -> yaml.Node:
    text = ",".join(piece.value for piece in pieces)
    return yaml.ScalarNode(pieces[0].tag, text, pieces[0].start_mark)
