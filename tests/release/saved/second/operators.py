"""Operators for the search, as the second release's manual registers them."""

import random

from deap import tools

from ge_qubo.plugin import Individual, toolbox


def redraw_numbers(individual: Individual, rate):
    for gene in individual:
        if gene.is_number and random.random() < rate:
            gene[random.randrange(len(gene))] = gene.draw()
    return (individual,)


toolbox.register("mutate_old_redraw", redraw_numbers, rate=0.9)
toolbox.register("select_old_universal", tools.selStochasticUniversalSampling)
