"""The restoration strategies that users can name. A new one takes one line here."""

from tablebench.engine.naming import Registered, look_up

RESTORATIONS = (
    Registered("trail", "trailing", "restoration.trail:Trailing"),
    Registered("copy", "copying", "restoration.copy:Copying"),
    Registered("recompute", "recomputation", "restoration.recompute:Recomputation"),
    Registered("recollect", "recollection", "restoration.recollect:Recollection"),
    Registered("hybrid", "hybrid", "restoration.hybrid:Hybrid"),
)


def find_restoration(spelling: str) -> Registered:
    return look_up(RESTORATIONS, spelling, "restoration strategy")
