import pytest

from tests.formats.samples import SHARED_LAYOUT, optimum


@pytest.mark.parametrize(
    ("format", "value"), [(None, 4), ("maxcut", 4), ("mqlib", 6), ("biqmac", -4), ("QS", -4)]
)
def test_the_same_bytes_mean_what_their_format_says(read, format, value):
    assert optimum(read(SHARED_LAYOUT, format=format).problem) == value
