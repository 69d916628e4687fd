"""Our search against random sampling, irace and TPE: `python -m experiments.designers`."""
