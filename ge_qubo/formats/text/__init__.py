"""What all readers share: unpacking and decoding a file, and splitting it into lines and cells."""
