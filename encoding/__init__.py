"""Rewrites a model as another with the same solutions, before it is solved."""
