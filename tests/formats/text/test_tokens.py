import pytest

from ge_qubo.errors import InputError
from ge_qubo.formats.text.lines import parse_number
from ge_qubo.formats.text.tokens import Tokens, numbered_words


def tokens_of(*texts):
    return Tokens(texts, r"[a-z]\w*", lambda cause, k, at: InputError(f"{cause} at {k}:{at}"))


def test_tokens_do_not_depend_on_spaces():
    tight, loose = tokens_of("-2x+1e1y", "", "--y"), tokens_of(" - 2 x\n+ 1e1 y", " ", "- - y")
    for tokens in (tight, loose):
        assert tokens.kinds == b"\0-2x+0x\0\0--x\0"
        names, places = tokens.names()
        assert (names, places[tokens.are("x")].tolist()) == (["x", "y"], [0, 1, 1])
        assert tokens.owners[tokens.are("x")].tolist() == [0, 0, 2]
        starts = (tokens.are("02x") & ~tokens.follow("02")).nonzero()[0]
        assert (tokens.values(parse_number)[starts] * tokens.signs(starts)).tolist() == [-2, 10, 1]


def test_a_large_whole_number_keeps_every_digit():
    assert tokens_of(f"{2**53 + 1} 0.5").values(parse_number)[1:3].tolist() == [2**53 + 1, 0.5]


def test_a_fault_is_placed_in_its_own_text():
    with pytest.raises(InputError, match=r"1e200 is past the limit .* at 1:4"):
        tokens_of("x + y", "x + 1e200y").values(parse_number)


def test_no_word_is_cut_where_a_long_text_is_taken_in_pieces():
    words, places = numbered_words("twenty " * 150_000 + "x")
    assert (words, len(places)) == (["twenty", "x"], 150_001)
