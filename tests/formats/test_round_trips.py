import bz2
import gzip
import lzma
import random
import re
from itertools import product

import numpy as np
import pytest

from ge_qubo.errors import InputError
from ge_qubo.formats.reading import FORMATS
from ge_qubo.formats.text import entries

SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16 with crlf": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n \n")).encode(),
    "tabs": lambda text: re.sub(r"(?<=\d) ", "\t", text).encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
}
DAMAGE = [b"", b"\n", b" ", b"-", b"0", b"9" * 30, b"nan", b"1e999", b".5", b"[", b"]", b"{}"]
DAMAGE += [b",", b";", b'"', b"\0", b"\xff", b"#", b"null", b"x", b"*", b"\xc2\xb2", b"\xd9\xa1"]


@pytest.mark.parametrize("seed", range(4))
def test_every_format_keeps_the_value_of_every_solution(read, every_format, seed):
    seen = set()
    for file in every_format(seed):
        problem, format, _ = read(file.content, file.name, file.flag)
        seen.add(format)
        assert problem.sense == file.sense, file.name
        for x in product((file.low, 1), repeat=problem.n):
            assert problem.evaluate(x) == file.value(np.array(x)), file.name
    assert seen == FORMATS.keys()


@pytest.mark.parametrize("saving", SAVINGS)
def test_the_way_a_file_was_saved_changes_nothing(read, every_format, saving):
    for file in every_format(1):
        if not file.binary:
            clean = read(file.content, file.name, file.flag).problem
            other = read(SAVINGS[saving](file.content.decode()), file.name, file.flag).problem
            assert other.fingerprint == clean.fingerprint, file.name


@pytest.mark.parametrize(("suffix", "module"), [(".gz", gzip), (".bz2", bz2), (".xz", lzma)])
def test_every_format_may_be_compressed(read, every_format, suffix, module):
    for file in every_format(0):
        clean = read(file.content, file.name, file.flag).problem
        packed = read(module.compress(file.content), file.name + suffix, file.flag).problem
        assert packed.fingerprint == clean.fingerprint, file.name


def test_the_edges_of_chunks_change_nothing(read, every_format, monkeypatch):
    files = every_format(1)
    clean = [read(file.content, file.name, file.flag).problem.fingerprint for file in files]
    monkeypatch.setattr(entries, "_CHUNK_BYTES", 11)
    assert [read(file.content, file.name, file.flag).problem.fingerprint for file in files] == clean


def damaged(content, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(content) + 1)
        end = start + rng.choice([0, 1, 1, 2, 9, 10**6])
        content = (
            content[:start] + rng.choice([*DAMAGE, content[start // 2 : start]]) + content[end:]
        )
    return content


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_damaged_files_raise_only_our_own_error(read, every_format, seed):
    rng, refused = random.Random(seed), 0
    for file in every_format(seed):
        for _ in range(20):
            content = gzip.compress(file.content, mtime=0) if rng.random() < 0.1 else file.content
            flag = rng.choice(list(FORMATS)) if rng.random() < 0.1 else file.flag
            try:
                read(damaged(content, rng), file.name, flag)
            except InputError as error:
                assert file.name in str(error)
                refused += 1
    assert refused > 250
