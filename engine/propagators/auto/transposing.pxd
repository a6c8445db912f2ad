from tablebench.engine.propagators.compact_table.supports cimport Supports
from tablebench.engine.propagators.literal_rows cimport LiteralRows


cdef void write_one_from_other(Supports supports, LiteralRows rows) noexcept
