"""`Campaign` and `open_campaign`: what a campaign found, and how."""

from dataclasses import dataclass, replace
from functools import cached_property
from html import escape
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.algorithms.language.stored import for_people, parse_stored
from ge_qubo.analysis.report.elites import level_elites
from ge_qubo.analysis.report.verdict import Verdict, verdict
from ge_qubo.api.pedigree import winning_entrant
from ge_qubo.api.run_table import run_table
from ge_qubo.campaign.candidates import Candidate, candidate, candidates_of
from ge_qubo.campaign.niches import Niche, conditions_of, niches_of
from ge_qubo.campaign.record import Record, open_record
from ge_qubo.errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    from deap.tools import Logbook


@dataclass(frozen=True, repr=False)
class Campaign:
    """A campaign as it stood when it was read. Of replicates, it stands for the best one."""

    record: Record  # every run and race, and the held-out test
    folder: Path | None

    @property
    def winner(self) -> Algorithm:
        """The best algorithm, or the best so far. Raises `InputError` if there is none yet."""
        if not self.record.elites:
            cause = "this campaign has no winner yet. `design` goes on with it."
            raise InputError(cause, self.folder)
        return self.elites[0]

    @cached_property
    def elites(self) -> tuple[Algorithm, ...]:
        """Algorithms, best first. Raises `InputError` if a plugin of theirs is not loaded."""
        plugins = self.record.settings.plugins
        return tuple(parse_stored(e.text, plugins, self.folder) for e in self.record.elites)

    @property
    def runs(self) -> int:
        """How many runs were spent on training."""
        return len(self.record.training)

    @property
    def finished(self) -> bool:
        return self.record.state == "finished"

    @cached_property
    def candidates(self) -> tuple[Candidate, ...]:
        """Every algorithm that entered a finished race, oldest first."""
        return candidates_of(self.record)

    @property
    def winning_candidate(self) -> Candidate | None:
        """The winner as it raced, with any useless parts. None before the first race has ended."""
        if (entrant := winning_entrant(self.record)) is None:
            return None
        raced = (each for each in self.candidates if each.text == entrant.text)
        return next(raced, candidate(entrant))

    @cached_property
    def niches(self) -> tuple[Niche, ...]:
        """The parts of a training set that was split, each with its own elites. Otherwise none."""
        return niches_of(self.record)

    @cached_property
    def logbook(self) -> "Logbook":
        """A row for each generation."""
        from ge_qubo.evolution.logbook import logbook

        book = logbook(replace(race, niche=conditions_of(race)) for race in self.record.generations)
        if self.niches:
            book.header.append("niche")
        return book

    @cached_property
    def replicates(self) -> tuple["Campaign", ...]:
        """One for each seed of a list, best first. A single campaign has none."""
        return tuple(Campaign(each, self.folder and each.folder) for each in self.record.replicates)

    @cached_property
    def verdict(self) -> Verdict:
        """Whether to use the winner instead of its rival, `against`. `str` gives it in words."""
        return verdict(self.record)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each run, of every replicate, with its candidate and its parameters.

        docs/notebooks.md lists the columns. Raises `ModuleNotFoundError` without pandas.
        """
        return run_table(self.record)

    def report(self, ablate: bool = False, **options: Any) -> Path:
        """Writes report.html and its tables into the campaign's folder, and gives the page's path.

        Args:
            ablate: Whether to make the runs that measure what each part of the winner is worth.
            options: `figures` ("pdf", "svg" or "png") also saves each plot as a file. For the
                ablation, `repeats` is the seeds for each instance, `jobs` the workers, and
                `plugins` the files of the winner's own components.

        Raises:
            InputError: If the campaign has no folder, or an option is wrong.
            OSError: If the folder cannot be written.
        """
        if self.folder is None:
            raise InputError("a report needs the campaign's folder. Give `design` one as out=...")
        from ge_qubo.analysis.report.page import write_report  # late: it imports matplotlib

        return write_report(self.folder, ablate, **options)

    def __repr__(self) -> str:
        plugins = self.record.settings.plugins
        winner = for_people(self.record.winner.text, plugins) if self.record.winner else None
        folder = str(self.folder) if self.folder else None
        state = self.record.state
        return f"Campaign(winner={winner}, runs={self.runs}, {state=}, {folder=})"

    def _repr_html_(self) -> str:
        record = self.record
        roles = [entry.role for entry in record.instances]
        facts = {
            "State": record.state + ", stopped by its deadline" * record.out_of_time,
            "Runs": f"{self.runs} of {record.budget}",
            "Generations": len(record.generations),
            **({"Niches": len(self.niches)} if self.niches else {}),
            "Candidates": len(self.candidates),
            "Instances": f"{roles.count('train')} to train on, {roles.count('test')} to test on",
            "Seeds, best first" if record.replicates else "Seed": ", ".join(
                str(each.settings.seed) for each in record.replicates or [record]
            ),
            "Folder": self.folder or "none",
        }
        rows = "".join(
            f'<tr><th>{name}</th><td style="text-align: left">{escape(str(fact))}</td></tr>'
            for name, fact in facts.items()
        )
        tree = record.winner and for_people(record.winner.tree, record.settings.plugins)
        winner = f"<pre>{escape(tree)}</pre>" if tree else ""
        summary = escape(" ".join([str(self.verdict), *level_elites(record)]))
        return f"<div><p>{summary}</p>{winner}<table>{rows}</table></div>"


def open_campaign(folder: str | PathLike[str]) -> Campaign:
    """Reads the folder of a campaign, finished or running. It changes nothing, and runs no plugin.

    Returns the `Campaign` as it stands now: call this again to follow one that is running.
    Raises `InputError` if the folder holds no campaign that this release can read.
    """
    path = Path(folder).expanduser()
    return Campaign(open_record(path), path)
