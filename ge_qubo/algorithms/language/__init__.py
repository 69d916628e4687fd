"""Algorithm text: declaring components, reading the text that combines them, and printing it."""
