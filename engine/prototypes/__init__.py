"""Runs a propagator that is written in plain Python."""
