"""The old name of `row_coding`, until the segmented propagators import that."""

from tablebench.engine.posting.row_coding import STAR
from tablebench.engine.posting.row_coding import RowCoder as Encoder

__all__ = ["STAR", "Encoder"]
