"""Brings series of instances onto this machine. Nothing else in tablebench uses the network."""
