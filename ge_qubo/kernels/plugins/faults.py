"""What went wrong in a user's kernel, in one sentence."""

import inspect
import re

from numba import NumbaError

from ge_qubo.errors import InputError, did_you_mean
from ge_qubo.kernels.plugins import Call, Kernel
from ge_qubo.kernels.plugins.freezing import frozen
from ge_qubo.kernels.plugins.walker import Walker

_MEMBERS = [name for name in vars(Walker) if not name.startswith("_")]
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_PREAMBLE = re.compile(r"(\w+Error: )?Failed in \w+ mode pipeline.*")
_NO_ALLOCATION = (
    "a kernel cannot make arrays, lists or text. Make arrays in Python, and give them as arguments"
)


def explained(error: Exception, call: Call) -> InputError:
    """For an error that was raised while `call` was compiled or run."""
    source = frozen[call.tag.dtype.names[0]].kernel
    if isinstance(error, NumbaError):
        return not_compiled(source, error)
    return source.fault(f"raised {type(error).__name__}: {str(error).removesuffix('.')}.")


def not_compiled(source: Kernel, error: Exception) -> InputError:
    """numba's own message runs to pages, about types that the user has never seen."""
    text = _COLOUR.sub("", str(error))
    file = re.escape(source.function.__code__.co_filename.replace("\\", "/").rpartition("/")[2])
    place = re.search(rf'File "[^"\n]*{file}", line (\d+)', text)
    return source.fault(f"cannot be compiled: {_cause(text)}", int(place[1]) if place else None)


def _cause(text: str) -> str:
    if ours := re.search(r"TypingError: (w\.\w+ .*)", text):
        return f"{ours[1]}."
    if unknown := re.search(r"Unknown attribute '(\w+)' of type Walker", text):
        hint = did_you_mean(unknown[1], _MEMBERS) or f" It has {', '.join(_MEMBERS)}."
        return f"the walker has no {unknown[1]!r}.{hint}"
    if misused := re.search(r"Resolution failure.*?<function Walker\.(\w+)", text, re.DOTALL):
        wanted = list(inspect.signature(getattr(Walker, misused[1])).parameters)[1:]
        return f"w.{misused[1]} is called as w.{misused[1]}({', '.join(wanted)})."
    if "NRT required" in text or "Only accept returning of array" in text:
        return f"{_NO_ALLOCATION}."
    lines = [line.strip(" >") for line in _PREAMBLE.sub("", text).splitlines() if line.strip(" >")]
    first = " ".join(lines[:2]) if lines[0].endswith(":") else lines[0]
    first = re.sub(r" of function Function\(.*\) found for signature:", " of", first)
    return f"{first.removesuffix('.')}."
