"""Doing runs: one at a time under limits, as a campaign, on a cluster, or by another solver."""
