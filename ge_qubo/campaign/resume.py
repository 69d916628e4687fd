"""Whether a campaign on disk can go on under the settings now given."""

from collections.abc import Iterator
from typing import Any

from ge_qubo.campaign.plan import Plan
from ge_qubo.campaign.record import FORMAT, Entry, Record
from ge_qubo.errors import InputError
from ge_qubo.validation import Section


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
    if has_runs_to_make and record.format < FORMAT:
        raise cannot_replay(record, "an earlier release began it")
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
    for key in ("seed", "depth", "repeats", "objective"):
        if getattr(before, key) != getattr(now, key):
            yield f"{key} was {getattr(before, key)} and is now {getattr(now, key)}"
    searched = dict(before.search_settings)
    # The surrogate's default changed with format 3, which is no change of the user's.
    if record.format < 3 and "surrogate" not in plan.search.model_fields_set:
        searched.pop("surrogate", None)
    yield from _changed_keys("search", searched, plan.search)
    yield from _changed_keys("race", before.race_settings, plan.race)
    if before.tune != now.tune:
        yield "tune differs"
    elif before.grammar_text != now.grammar_text and not now.tune:
        yield "the grammar differs from its grammar.bnf"
    if before.against != now.against:
        yield "against differs"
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


def _changed_keys(name: str, before: dict[str, Any], now: Section) -> Iterator[str]:
    """A key that the campaign's release did not have counts as left at its default."""
    old = type(now)().model_dump() | before
    for key, value in now.model_dump().items():
        if old[key] != value:
            yield f"{key} of {name} was {_written(old[key])} and is now {_written(value)}"


def _written(value: object) -> str:
    return "not set" if value is None else str(value)


def _work(entry: Entry) -> str:
    return f"[{entry.least_work:g}, {entry.work:g}]" if entry.least_work else f"{entry.work:g}"


def _first_change(role: str, before: list[Entry], now: list[Entry]) -> str | None:
    """Instances are compared by content, so files may be moved and renamed."""
    if len(before) != len(now):
        return f"the number of {role} instances was {len(before)} and is now {len(now)}"
    for old, new in zip(before, now, strict=True):
        if old.fingerprint != new.fingerprint:
            return f"the {role} instance {new.name} is not the problem that {old.name} was"
        if old.budgets != new.budgets:
            return f"work on {new.name} was {_work(old)} and is now {_work(new)}"
        if old.target != new.target:
            was, is_now = _written(old.target), _written(new.target)
            return f"the target on {new.name} was {was} and is now {is_now}"
    return None
