"""The one harness that holds every propagator, built in or not, to the same obligations."""
