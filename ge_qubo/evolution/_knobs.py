"""Temporary: settings under tuning."""

from types import SimpleNamespace

K = SimpleNamespace(
    moved=4,
    brood=8,
    kappa=1.0,
    step0=0.3,
    step1=0.1,
    mix=(0.4, 0.35, 0.15, 0.1),
    tour=2,
    borrow=0.5,
    elites=4,
    size=0.5,
    first=0.15,
    final=0.08,
    alpha=1.0,
    twins=True,
    window=0.4,
    parents=8,
    niche=2,
    scoped=True,
    noise=0.4,
    length=6.0,
    memory=400,
    pool="race",
    warp=1.0,
)
