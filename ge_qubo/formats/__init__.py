"""Instance and solution files.

`reading` picks one of the `readers`, by the name that the user gave or by `detection`. All readers
get their bytes, lines and cells from `text`.
"""
