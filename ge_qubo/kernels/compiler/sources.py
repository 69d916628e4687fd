"""Which source files a kernel is compiled from, so that an edit to any of them is noticed."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

_PACKAGE = "ge_qubo.kernels"
_TREE = Path(__file__).parent.parent


def _read(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except OSError:
        return None


def _module_name(path: Path) -> str:
    parts = path.relative_to(_TREE).with_suffix("").parts
    return ".".join((_PACKAGE, *parts)).removesuffix(".__init__")


_PATHS = {_module_name(path): path for path in _TREE.rglob("*.py")}
_AT_START = {module: _read(path) for module, path in _PATHS.items()}


class Sources:
    """What the kernels of one module depend on. Make it while that module is being imported.

    For a module in this package, that is its file and those here that it imports, directly or
    not. For any other, such as a plugin, it is its file and this whole package.
    """

    def __init__(self, module: str, file: str) -> None:
        self._module = module
        self._own = _AT_START[module] if module in _PATHS else _read(Path(file))

    def digest(self) -> str | None:
        """A hash of the sources, or None if it might not be of the code that is running."""
        shared = _digest(self._module if self._module in _PATHS else _PACKAGE)
        if self._own is None or shared is None:
            return None
        return hashlib.sha256(shared + self._own).hexdigest()


@cache
def _digest(module: str) -> bytes | None:
    digest = hashlib.sha256()
    for name in sorted(needed_by(module)):
        source = _AT_START[name]
        if source is None or source != _read(_PATHS[name]):  # upgraded under a running process
            return None
        digest.update(name.encode() + hashlib.sha256(source).digest())
    return digest.digest()


def needed_by(module: str) -> set[str]:
    """A module of this package, and all others in it that its imports lead to."""
    needed, waiting = set(), {module}
    while waiting:
        needed.add(name := waiting.pop())
        waiting |= _imports(name) - needed
    return needed


@cache
def _imports(module: str) -> set[str]:
    is_package = _PATHS[module].name == "__init__.py"
    package = module if is_package else module.rpartition(".")[0]
    names = {module} if is_package else set()
    for node in _statements(ast.parse(_AT_START[module] or b"")):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            members = {f"{origin}.{alias.name}" for alias in node.names}
            names |= {member if member in _PATHS else origin for member in members}
    # An imported package gives access to all that is in it.
    return {known for known in _PATHS for name in names if f"{known}.".startswith(f"{name}.")}


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """At any depth. Unlike `ast.walk`, it skips expressions, which are most of a file."""
    for block in ("body", "orelse", "finalbody", "handlers", "cases"):
        for statement in getattr(node, block, ()):
            yield statement
            yield from _statements(statement)
