"""Campaigns: the search joined to workers, with a journal from which it resumes."""
