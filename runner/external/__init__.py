"""Other solvers, run on the same table models under the same limits."""
