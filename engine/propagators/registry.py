"""The table propagators that users can name. A new one takes one line here."""

from tablebench.engine.naming import Registered, look_up

PROPAGATORS = (
    Registered("ct", "CT", "propagators.compact_table.ct:CompactTable"),
    Registered("ct-delta", "CT(Δ)", "propagators.compact_table.ct_delta:DeltaCompactTable"),
    Registered("ct-t", "CT(T)", "propagators.compact_table.ct_tuple:TupleCompactTable"),
    Registered("ct-b", "CT(B)", "propagators.compact_table.ct_bounds:BoundsCompactTable"),
    Registered("basic", "B", "propagators.support_lists.basic:Basic"),
    Registered("incremental", "I", "propagators.support_lists.incremental:Incremental"),
    Registered("dfa", "DFA", "propagators.diagrams.dfa:LayeredGraphPropagator"),
    Registered("str2", "STR2", "propagators.reduction.str2:Str2"),
    Registered("short-str2", "shortSTR2", "propagators.reduction.short_str2:ShortStr2"),
    Registered("str-n", "STR-N", "propagators.reduction.str_n:StrN"),
    Registered("str3", "STR3", "propagators.reduction.str3:Str3"),
    Registered("strbit", "STRbit", "propagators.reduction.str_bit:StrBit"),
    Registered("gac4r", "GAC4R", "propagators.support_lists.gac4r:Gac4r"),
    Registered("mdd4r", "MDD4R", "propagators.diagrams.mdd4r:Mdd4r"),
    Registered("cd", "CD", "propagators.diagrams.compact_diagram:CompactDiagram"),
    Registered("seg", "SEG", "propagators.segmented.reduction:SegmentedStr"),
    Registered("seg-ct", "SEG(CT)", "propagators.segmented.bit_sets:SegmentedCompactTable"),
    Registered("auto", "auto", "propagators.auto.choice:Auto"),
)


def find_propagator(spelling: str) -> Registered:
    return look_up(PROPAGATORS, spelling, "propagator")
