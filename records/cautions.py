"""The former name of `records.warnings`."""

from tablebench.records.warnings import build_warnings, limit_warnings, measurement_warnings

__all__ = ["build_warnings", "limit_warnings", "measurement_warnings"]
