"""Reads YAML into plain data, remembering the line of every part.

Every scalar stays text, for the model to convert. YAML's own guesses are wrong here: it takes
`1e8` for text, `2018` for a number and `010` for eight.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from ge_qubo.errors import InputError
from ge_qubo.text import read_text

Place = tuple[str | int, ...]  # the keys and indices that lead to a part

_DEEPEST = 3  # a key, its list, and an entry's key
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
    lines: dict[Place, int] = field(default_factory=dict)

    def override(self, settings: dict[str, Any]) -> None:
        self.data.update(settings)
        self.lines = {place: line for place, line in self.lines.items() if place[0] not in settings}

    def base(self, key: str) -> Path:
        """The folder that the key's relative paths start from."""
        return self.path.parent if self.path and (key,) in self.lines else Path()

    def error(self, cause: str, place: Place) -> InputError:
        while place and place not in self.lines:
            place = place[:-1]
        return InputError(cause, self.path, self.lines[place]) if place else InputError(cause)


def read_document(path: Path) -> Document:
    text = _without_paste_marks(read_text(path))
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
    document = Document(path=path)
    document.data = _convert(root, (), document)
    return document


def _without_paste_marks(text: str) -> str:
    """Text copied from a web page comes with code fences and no-break spaces."""
    text = re.sub(r"(?m)^```\w*[ \t]*$", "", text)
    return re.sub(r"(?<![\w.])\xa0|\xa0(?![\w.])", " ", text)  # but one may be part of a name


def _convert(node: yaml.Node, place: Place, document: Document) -> Any:
    if isinstance(node, yaml.ScalarNode):
        return None if node.style is None and node.value in _NOTHING else node.value
    if len(place) == _DEEPEST:
        raise document.error(f"{place[-1]} takes a single value", place)
    is_list = isinstance(node, yaml.SequenceNode)
    parts = (
        [(index, item, item) for index, item in enumerate(_items(node))]
        if is_list
        else [(str(key.value), key, value) for key, value in node.value]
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


def _items(sequence: Any) -> list[yaml.Node]:
    """Mends `[torus:rows=4,columns=4]` and `[SEQ(SA, STS)]`, which YAML cuts at their commas."""
    items: list[yaml.Node] = []
    for item in sequence.value:
        if sequence.flow_style and items and _continues(items[-1], item):
            head = items.pop()
            item = yaml.ScalarNode(head.tag, f"{head.value},{item.value}", head.start_mark)
        items.append(item)
    return items


def _continues(head: yaml.Node, tail: yaml.Node) -> bool:
    if not all(isinstance(node, yaml.ScalarNode) and node.style is None for node in (head, tail)):
        return False
    in_call = re.match(r"[\w-]+:\s*\w+\s*=", head.value) and re.match(r"\w+\s*=", tail.value)
    return bool(in_call) or head.value.count("(") > head.value.count(")")
