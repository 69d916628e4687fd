"""An instance as the search sees it: binary variables, a cost in integers, and rows."""
