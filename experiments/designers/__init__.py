"""Our search against random sampling, irace and SMAC3: `python -m experiments.designers`."""
