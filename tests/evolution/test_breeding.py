import random
import threading
from collections import Counter
from random import Random, gauss

import numpy as np
import pytest
from deap import tools

from ge_qubo.errors import InputError
from ge_qubo.evolution import variation
from ge_qubo.evolution.breeding import Breeder
from ge_qubo.evolution.individual import Individual
from ge_qubo.evolution.settings import SearchSettings
from ge_qubo.evolution.toolbox import toolbox
from ge_qubo.grammar.bnf import read_grammar
from ge_qubo.grammar.mapping import Mapper
from ge_qubo.grammar.records import codons_of

BRANCHES = "<a> ::= IF(<b>, <b>)\n<b> ::= P(int[1, 99]) | Q(int[1, 99])"
ROW = "<a> ::= int[0, 99] int[0, 99] int[0, 99] int[0, 99] int[0, 99]"


@pytest.fixture
def register():
    before = set(vars(toolbox))  # other tests' plugins are loaded only once, so theirs must stay
    yield toolbox.register
    for alias in vars(toolbox).keys() - before:
        toolbox.unregister(alias)


def mapper_of(grammar):
    return Mapper(read_grammar(grammar), 3)


def parents_of(mapper, count=6):
    draw = variation.drawing(Random(0))
    return [Individual(mapper, mapper.derive({}, draw), parents=(at,)) for at in range(count)]


def children(parents, count=60, **settings):
    breeder = Breeder(parents[0].mapper, Random(1), SearchSettings(**{"brood": 2, **settings}))
    return [child for brood in breeder.broods(parents, count, progress=0.5) for child in brood]


def sentences(parents, **settings):
    return [child.derivation.sentence for child in children(parents, **settings)]


def test_random_individuals_cover_the_alternatives_evenly():
    breeder = Breeder(mapper_of("<a> ::= V | W | X | Y | Y"), Random(0), SearchSettings())
    drawn = Counter(breeder.random().derivation.sentence for _ in range(10))
    assert drawn == {"V": 2, "W": 2, "X": 2, "Y": 4}


def test_each_selection_presses_as_hard_as_it_says():
    def share_of_the_best(**settings):
        bred = children(parents_of(mapper_of(ROW)), 400, crossover=0, mutation=1, **settings)
        return sum(child.parents == (0,) for child in bred) / len(bred)

    assert share_of_the_best(select="random") == pytest.approx(1 / 6, abs=0.05)
    assert share_of_the_best(select="roulette") == pytest.approx(6 / 21, abs=0.05)
    assert share_of_the_best() == pytest.approx(1 - (5 / 6) ** 3, abs=0.06)
    assert share_of_the_best(tournament=12) > 0.8
    assert {each.parents for each in children(parents_of(mapper_of(ROW)), select="best")} <= {
        (), (0,), (1,), (0, 1), (1, 0)
    }  # fmt: skip


def test_the_rates_are_the_shares_of_the_offspring():
    bred = children(parents_of(mapper_of(ROW)), 500, crossover=0.5, mutation=0.2)
    shares = {origin: n / len(bred) for origin, n in Counter(c.origin for c in bred).items()}
    assert shares == pytest.approx({"crossover": 0.5, "mutation": 0.2, "random": 0.3}, abs=0.06)


@pytest.mark.parametrize(
    ("mate", "most_cuts"), [("one_point", 1), ("two_point", 2), ("uniform", 4)]
)
def test_a_crossover_takes_whole_genes_from_either_parent(mate, most_cuts):
    mapper = mapper_of(ROW)
    pair = [
        Individual(mapper, mapper.derive({}, lambda gene, _, n=n: n * (gene != "a")), parents=(n,))
        for n in (1, 2)
    ]
    rows = [each.split() for each in sentences(pair, crossover=1, mate=mate, brood=8)]
    assert {number for row in rows for number in row} == {"1", "2"}
    assert max(sum(map(str.__ne__, row, row[1:])) for row in rows) == most_cuts


def test_a_blend_lies_about_between_its_parents():
    mapper = mapper_of("<a> ::= real[0, 100]")
    pair = [
        Individual(mapper, mapper.derive({("", "a:0:0"): (n,)}), parents=(n,)) for n in (40, 60)
    ]
    bred = children(pair, crossover=1, mate="blend")
    numbers = [float(child.derivation.sentence) for child in bred if child.operator == "blend"]
    assert 35 <= min(numbers) < 45 < 55 < max(numbers) <= 65
    assert len(set(numbers)) > 10


def test_a_point_mutation_redraws_one_codon():
    (parent,) = parents = parents_of(mapper_of(ROW), 1)
    before = parent.derivation.sentence.split()
    rows = sentences(parents, crossover=0, mutation=1, mutate="point", brood=8)
    assert max(sum(map(str.__ne__, before, row.split())) for row in rows) == 1


@pytest.mark.parametrize("kind", ["mate", "mutate"])
def test_no_operator_changes_a_parent(kind):
    parents = parents_of(mapper_of(BRANCHES))
    genes = [[list(gene) for gene in parent] for parent in parents]
    for name in toolbox.names(kind):
        bred = children(parents, crossover=0.5, **{kind: name})
        assert any(child.operator == name for child in bred), name
    assert [list(parent) for parent in parents] == genes


def test_an_operator_with_nothing_to_change_gives_way_to_another():
    bred = children(parents_of(mapper_of(ROW)), crossover=0, mutation=1)
    assert {child.operator for child in bred} == {"numbers"}


def jump(individual):
    """Draws in each way that users do."""
    gene = random.choice([gene for gene in individual if gene.is_number])
    gene[0] += 30 * (gauss(0, 1) + np.random.normal())
    return (individual,)


def test_a_users_operators_repeat_and_leave_the_global_generators_as_they_were(register):
    register("mutate_jump", jump)
    register(
        "select_lean",
        tools.selDoubleTournament,
        fitness_size=2,
        parsimony_size=1.5,
        fitness_first=True,
    )

    def bred(seed):
        random.seed(seed)
        np.random.seed(seed)
        texts = sentences(parents_of(mapper_of(ROW)), mutate="jump", select="lean")
        assert random.random() == Random(seed).random()
        assert np.random.rand() == np.random.RandomState(seed).rand()
        return texts

    assert bred(1) == bred(2)
    assert {int(number) for text in bred(1) for number in text.split()} <= set(range(100))
    assert type(random) is type(np)


def test_another_threads_draws_do_not_reach_the_operators(register):
    def redraw(individual, interrupted):
        if interrupted:
            other = threading.Thread(target=lambda: tools.selRandom([1, 2], random.randint(1, 9)))
            other.start()
            other.join()
        individual[1][0] = random.randint(0, 99)
        return (individual,)

    def bred(interrupted):
        register("mutate_redraw", redraw, interrupted=interrupted)
        return sentences(parents_of(mapper_of(ROW)), mutate="redraw")

    assert bred(True) == bred(False)


def test_a_codon_beyond_the_alternatives_wraps_round(register):
    def shift(individual):
        individual[0][0] += 4
        return (individual,)

    register("mutate_overshoot", shift)
    (parent,) = parents = parents_of(mapper_of("<a> ::= P | Q | R"), 1)
    (child, _) = children(parents, 1, crossover=0, mutation=1, mutate="overshoot")
    assert codons_of(child.derivation) == {"a": [(parent[0][0] + 1) % 3]}


@pytest.mark.parametrize(
    ("operator", "cause"),
    [
        (lambda individual: individual, "must return a tuple"),
        (lambda individual: None, "must return a tuple"),
        (lambda individual: 1 / 0, "ZeroDivisionError"),
        (lambda individual: (individual.pop(), individual)[1:], "5 genes of 6"),
        (lambda individual: (individual[1].insert(0, np.nan), individual)[1:], "finite number"),
    ],
)
def test_a_faulty_operator_is_named(register, operator, cause):
    register("mutate_faulty", operator)
    with pytest.raises(InputError, match=f"mutate_faulty failed.*{cause}"):
        children(parents_of(mapper_of(ROW)), mutate="faulty")


def test_names_are_checked(register):
    with pytest.raises(InputError, match="Begin with select_"):
        register("mutate", jump)
    with pytest.raises(InputError, match="already an operator"):
        register("mutate_numbers", jump)
    with pytest.raises(InputError, match=r"'rulette'.*roulette"):
        children(parents_of(mapper_of(ROW)), select="rulette")
