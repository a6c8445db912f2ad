"""Running a function in a forked process under limits of time and memory. Linux only."""
