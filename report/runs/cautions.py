"""The former name of `warnings`."""

from tablebench.report.runs.warnings import measure_warnings as measure_warnings
