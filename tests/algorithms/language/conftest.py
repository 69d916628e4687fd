import pytest

from ge_qubo.algorithms.language import plugins
from ge_qubo.algorithms.language.registry import registry


@pytest.fixture(autouse=True)
def forget_plugins():
    """Plugins last as long as their process, so each test puts the names back as they were."""
    before = [(table, dict(table)) for table in (registry, plugins._loaded)]
    yield
    for table, entries in before:
        table.clear()
        table.update(entries)
