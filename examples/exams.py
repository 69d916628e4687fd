"""Designs a solver for exam timetables written in dimod. docs/tutorial.md walks through it."""

import dimod
import numpy as np

import ge_qubo as gq

EXAMS, SLOTS, STUDENTS, SEATS = 100, 12, 600, 220


def timetable(term: int) -> dimod.CQM:
    """Variable (exam, slot) is 1 if the exam is held then. Each term has other enrolments."""
    rng = np.random.RandomState(term)
    sits = np.array([rng.permutation(EXAMS) < 4 for _ in range(STUDENTS)], dtype=int)
    shared = sits.T @ sits  # how many students sit both of two exams

    # For each student, two exams at once cost 10, and two in a row cost 1.
    strain = 10 * np.eye(SLOTS) + np.eye(SLOTS, k=1) + np.eye(SLOTS, k=-1)
    cost = dimod.BQM(np.kron(np.triu(shared, 1), strain), "BINARY")
    cost.relabel_variables(dict(enumerate(np.ndindex(EXAMS, SLOTS))))

    cqm = dimod.CQM.from_bqm(cost)
    for exam in range(EXAMS):
        cqm.add_discrete([(exam, slot) for slot in range(SLOTS)], label=f"exam {exam}")
    for slot in range(SLOTS):
        seated = [((exam, slot), size) for exam, size in enumerate(sits.sum(axis=0))]
        cqm.add_constraint(seated, "<=", SEATS, label=f"seats {slot}")
    return cqm


if __name__ == "__main__":
    terms = [timetable(term) for term in range(12)]
    campaign = gq.design(train=terms[:4], test=terms[4:], runs=1000, work=5e7, out="runs/exams")
    print(campaign.winner)
    print(campaign.verdict)
