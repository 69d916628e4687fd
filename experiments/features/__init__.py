"""Every feature beside a peer or its plain lower bound: `python -m experiments.features`."""
