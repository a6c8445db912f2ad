"""Reads a MiniZinc model with its data."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from tablebench.model.domain import Domain
from tablebench.model.model import Model
from tablebench.model.variable import Variable
from tablebench.parsers.flatzinc.reader import TRUTH, read_with_outputs
from tablebench.parsers.minizinc.flatten import flatten
from tablebench.parsers.minizinc.names import INTRODUCED, named_cells
from tablebench.parsers.source import naming, read_bytes
from tablebench.parsers.tabulation.expressions.expression import Var


def read_minizinc(path: Path, data: Sequence[Path] = ()) -> Model:
    with TemporaryDirectory(prefix="tablebench-") as folder:
        flat = Path(folder, f"{path.stem[:50]}.fzn")
        flatten(path, data, flat)
        # Line numbers in errors refer to the FlatZinc, so the message must say so.
        with naming(f"as FlatZinc{''.join(f', with {each}' for each in data[:1])}"):
            return read_flattened(flat)


def read_flattened(path: Path) -> Model:
    """Read what `flatten` wrote, naming variables as the model does, such as `x[1,2]`."""
    text = read_bytes(path)
    model, outputs = read_with_outputs(path, text)
    variables, aliases = list(model.variables), dict(model.aliases)
    constants: dict[tuple[int, bool], int] = {}
    totals: tuple[str, ...] = ()
    for name, item, boolean in named_cells(outputs, text):
        if isinstance(item, int):
            # The compiler has fixed it, but a solution should still show it.
            index = constants.setdefault((item, boolean), len(variables))
            if index == len(variables):
                symbols = TRUTH if boolean else None
                variables.append(Variable(name, Domain.interval(item, item), True, symbols))
            aliases[name] = index
        elif not isinstance(item, Var):
            totals += (name,)
        elif variables[item.index].name.startswith(INTRODUCED):
            variables[item.index] = replace(variables[item.index], name=name)
        elif variables[item.index].name != name:
            aliases[name] = item.index
    objective = model.objective and replace(model.objective, names=totals)
    return replace(model, variables=tuple(variables), aliases=aliases, objective=objective)
