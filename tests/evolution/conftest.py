from tests.grammar.conftest import mapper  # noqa: F401
