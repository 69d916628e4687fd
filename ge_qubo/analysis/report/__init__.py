"""A campaign's report: how the search went, and what each part of the winner is worth."""
