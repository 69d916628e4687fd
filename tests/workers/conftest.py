from tests.campaign.conftest import (  # noqa: F401
    campaign_file,
    essence,
    fake_pool,
    faults,
    processes,
    run_small,
    run_steered,
    steered_file,
    undisturbed,
)
