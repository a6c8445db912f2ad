"""The hidden-variable encoding.

Bacchus, Chen, van Beek and Walsh, "Binary vs. Non-Binary Constraints". A table of three or more
columns becomes a variable for the number of its row, tied to each column by a binary table. Domain
consistency then removes the same values as on the original.
"""

import numpy as np

from tablebench.model.builder.builder import ModelBuilder
from tablebench.model.expansion import require_room
from tablebench.model.model import Model


def encode(model: Model) -> Model:
    builder = ModelBuilder(model)
    tables = [each for each in builder.tables() if each.is_plain and len(each.scope) > 2]
    require_room(sum(each.count * len(each.scope) for each in tables), 2, "it")
    for table in tables:
        builder.remove(table)
        row = builder.auxiliary(range(max(1, table.count)))
        for name in table.scope:
            pairs = np.column_stack([np.arange(table.count), table.column(name)])
            builder.table([row, name], pairs)
    return builder.build()
