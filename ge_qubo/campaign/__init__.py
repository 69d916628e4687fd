"""Campaigns: the search joined to workers and a journal."""
