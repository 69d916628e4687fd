"""The names that formulas of several components use, with their meanings."""

PROGRESS = {"progress": "how much of the anneal is done, from 0 to 1"}
SITE = {
    "pull": "the norm of a variable's couplings, over that of a typical one",
    "neighbours": "how many others a variable is coupled to",
}
HISTORY = {
    "age": "the moves since the variable last flipped",
    "frequency": "how often the variable has flipped, over the mean of all variables",
    "value": "the variable's value before the flip, 0 or 1",
    "idle": "the moves since this search's last new best",
}
