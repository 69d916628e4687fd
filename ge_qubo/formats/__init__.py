"""Instance and solution files: one reader a format, over one text and decompression layer."""
