"""Whether a campaign on disk can go on under the settings now given."""

from collections.abc import Iterator

from ge_qubo.campaign.plan import Plan
from ge_qubo.campaign.record import Entry, Record
from ge_qubo.errors import InputError


def phases_to_run(record: Record, plan: Plan) -> tuple[int, ...]:
    """The budgets so far, and one more if the plan extends them. Refuses any other change."""
    before, now = record.settings, plan.settings
    has_runs_to_make = record.state != "finished" or plan.runs > record.budget
    if has_runs_to_make and (before.engine, before.search) != (now.engine, now.search):
        raise cannot_replay(
            record,
            f"it was made with engine {before.engine} and search {before.search}, and this "
            f"installation has engine {now.engine} and search {now.search}. It needs the "
            "releases of ge-qubo and numpy that began it",
        )
    if changes := list(_changes(record, plan)):
        raise InputError(
            f"this folder holds a campaign with other settings: {'; '.join(changes)}. "
            "Restore them to go on with it, or choose another output folder.",
            record.folder,
        )
    if plan.runs < record.budget:
        raise InputError(
            f"this campaign has a budget of {record.budget} runs, which cannot shrink to "
            f"{plan.runs}. Ask for {record.budget} or more, or choose another output folder.",
            record.folder,
        )
    extension = plan.runs - record.budget
    return (*record.phases, extension) if extension else record.phases


def cannot_replay(record: Record, reason: str) -> InputError:
    return InputError(
        f"this campaign cannot be resumed: {reason}. `show` and `report` still read it. To go on "
        f"from its elites, run a campaign with `start_from: [{record.folder.resolve()}]` in "
        "another output folder.",
        record.folder,
    )


def _changes(record: Record, plan: Plan) -> Iterator[str]:
    before, now = record.settings, plan.settings
    for key in ("seed", "depth", "repeats"):
        if getattr(before, key) != getattr(now, key):
            yield f"{key} was {getattr(before, key)} and is now {getattr(now, key)}"
    if before.grammar_text != now.grammar_text:
        yield "the grammar differs from its grammar.bnf"
    if before.plugins != now.plugins:
        yield "the plugins differ from those in its plugins folder"
    if before.start_from != now.start_from:
        yield "start_from differs"
    if [old.text for old in record.baselines] != [new.text for new in plan.baselines]:
        yield "the baselines differ"
    for role in ("train", "test"):
        old, new = ([e for e in side.instances if e.role == role] for side in (record, plan))
        if change := _first_change(role, old, new):
            yield change


def _first_change(role: str, before: list[Entry], now: list[Entry]) -> str | None:
    """Instances are compared by content, so files may be moved and renamed."""
    if len(before) != len(now):
        return f"the number of {role} instances was {len(before)} and is now {len(now)}"
    for old, new in zip(before, now, strict=True):
        if old.fingerprint != new.fingerprint:
            return f"the {role} instance {new.name} is not the problem that {old.name} was"
        if old.work != new.work:
            return f"work on {new.name} was {old.work:g} and is now {new.work:g}"
    return None
