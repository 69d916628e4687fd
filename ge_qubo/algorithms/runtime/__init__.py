"""What components use while they search: the run, its budget and prices, and shared machinery."""
