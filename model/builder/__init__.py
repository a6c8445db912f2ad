"""`ModelBuilder`, with which programs and encodings build, read and change a model."""
