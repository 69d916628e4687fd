"""Reading constraints back out of the penalties in a matrix.

A problem is its cost plus its penalties, whatever penalties are guessed. So a wrong guess may waste
effort, but never changes a value.
"""
