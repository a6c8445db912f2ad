"""What each FlatZinc predicate means, and the loop that posts a file's constraints."""
