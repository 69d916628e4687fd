"""A campaign without the runs that only its report needs."""

from contextlib import suppress
from typing import Any

import ge_qubo as gq
from ge_qubo.campaign.progress import Progress


class _TrainedError(Exception):
    """Ends a campaign that has its winner."""


def train_only(*arguments: Any, **keys: Any) -> None:
    """Runs `design` with these arguments until its test would begin. `out` gets the winner."""

    def stop(progress: Progress) -> None:
        if progress.stage == "testing":
            raise _TrainedError

    with suppress(_TrainedError):
        gq.design(*arguments, on_progress=stop, **keys)
