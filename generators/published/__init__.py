"""Families that stand for published series of random and structured instances."""
