import re

from docs.write_components import reference
from ge_qubo.algorithms.language.parameters import write_value
from ge_qubo.algorithms.language.registry import registry
from tests.algorithms.hosts import built_in


def test_the_reference_has_every_parameter_with_its_default_and_its_range():
    entries = {re.match(r"[\w-]+", entry)[0]: entry for entry in reference().split("### `")[1:]}
    for name in built_in():
        for parameter, declared in registry[name].declared.items():
            written = "" if parameter == "condition" else f"{parameter}="
            written += write_value(declared.default)
            assert f"`{written.removesuffix('=None')}`" in entries[name]
            if declared.bounds:
                home = re.search(rf"`{parameter}=.*: as in `(.+)`", entries[name])
                shown = rf"^- `{parameter}=.*?` \((?:whole, )?(\S+) to (\S+)\)"
                bounds = re.search(shown, entries[home[1] if home else name], re.M).groups()
                assert tuple(map(float, bounds)) == declared.bounds
