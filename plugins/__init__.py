"""Reading, compiling, loading and testing the files that users write."""
