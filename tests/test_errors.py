import pytest

from ge_qubo.errors import InputError, printable


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("a\x1b[2J\x07", r"a\x1b[2J\x07"),
        ("a\r\n\tb\x7f\x9b", r"a\r\n\tb\x7f\x9b"),
        ("\u202etxt.exe", r"\u202etxt.exe"),
        ("\udc9b", r"\udc9b"),
        ("C:\\café\xa0图 👨\u200d🔧", "C:\\café\xa0图 👨\u200d🔧"),
    ],
)
def test_only_what_a_terminal_would_obey_is_escaped(text, shown):
    assert printable(text) == printable(shown) == shown
    error = InputError(text, text, 3)
    assert (str(error), error.source) == (f"{shown}, line 3: {shown}", text)


def test_line_ends_can_be_kept():
    assert printable("a\r\nb", keep="\n") == "a\\r\nb"
