"""The hunt for cliffs: cases where an algorithm is far behind a plain one."""
