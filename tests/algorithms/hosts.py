"""Every built-in component, inside small algorithms that make it run."""

from ge_qubo.algorithms.language import kinds
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.language.registry import is_built_in, registry

SIMPLEST = {
    kinds.Search: "LS(BI)",
    kinds.Improvement: "BI",
    kinds.Step: "GAMMAM",
    kinds.Perturbation: "RANDOM(GAMMAM)",
    kinds.Acceptance: "BETTER",
    kinds.Constructor: "ZERO",
    kinds.Crossover: "UNIFORM-X",
}
HOSTS = {
    kinds.Search: ["{}", "ILS({}, RANDOM(GAMMAM))", "MEMETIC({}, UNIFORM-X, size=2)"],
    kinds.Improvement: ["LS({})", "NMLS({})", "RER({}, LS(BI), e=3)"],
    kinds.Step: ["ILS(LS(BI), RANDOM({}))"],
    kinds.Perturbation: ["ILS(LS(BI), {})", "ILSE(LS(BI), {}, r=40)"],
    kinds.Acceptance: ["ILS(LS(BI), RANDOM(GAMMAM), {})"],
    kinds.Constructor: ["GRA({})", "GRASP({}, LS(BI))"],
    kinds.Crossover: ["MEMETIC(LS(BI), {}, size=4)", "SA({}, replicas=5, length=5)"],
}


def built_in():
    return [name for name, cls in registry.items() if is_built_in(cls)]


def hosted(name):
    cls = registry[name]
    required = [SIMPLEST[slot.kind] for slot in cls.slots.values() if not slot.optional]
    return [parse(host.format(f"{name}({', '.join(required)})")) for host in HOSTS[cls.kind]]
