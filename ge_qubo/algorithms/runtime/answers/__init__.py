"""From a run's solutions back to the user's values and vectors."""
