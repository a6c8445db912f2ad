"""A whole problem."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from tablebench.model.constraint import Constraint
from tablebench.model.constraint_arrays import Constraints
from tablebench.model.errors import InputError
from tablebench.model.objective import Objective
from tablebench.model.search import Phase
from tablebench.model.variable import Shown, Variable


@dataclass(frozen=True, eq=False, init=False)
class Model:
    """Variables, constraints on them, and optionally an objective and a search order.

    After the phases of `search` come the ordinary variables that are still open, by first-fail and
    smallest value, and then the auxiliary ones. `aliases` gives further names of variables.
    """

    variables: tuple[Variable, ...]
    constraints: Constraints
    objective: Objective | None
    search: tuple[Phase, ...]
    aliases: Mapping[str, int]

    def __init__(
        self,
        variables: tuple[Variable, ...],
        constraints: Iterable[Constraint],
        objective: Objective | None = None,
        search: tuple[Phase, ...] = (),
        aliases: Mapping[str, int] | None = None,
    ) -> None:
        """A `Constraints` is not copied, so nothing may be added to it afterwards."""
        if not isinstance(constraints, Constraints):
            constraints = Constraints(constraints)
        vars(self).update(
            variables=variables,
            constraints=constraints,
            objective=objective,
            search=search,
            aliases=aliases or {},
        )
        if len(scopes := self.constraints.variables):
            self._require_known("a constraint", [int(scopes.min()), int(scopes.max())])
        for phase in search:
            self._require_known("the search", phase.variables)
        self._require_known("an alias", self.aliases.values())
        if objective is not None:
            self._require_known("the objective", objective.variables)

    def _require_known(self, user: str, indices: Collection[int]) -> None:
        for index in (min(indices), max(indices)) if len(indices) else ():
            if not 0 <= index < len(self.variables):
                raise InputError(
                    f"{user} refers to variable {index}, but the model has {len(self.variables)}"
                )

    def named(self, solution: Sequence[int]) -> dict[str, Shown]:
        """One value per variable, as a mapping from the names that the file uses."""
        shown = {
            variable.name: variable.show(int(value))
            for variable, value in zip(self.variables, solution, strict=True)
            if not variable.auxiliary
        }
        for name, index in self.aliases.items():
            shown[name] = self.variables[index].show(int(solution[index]))
        if self.objective is not None and self.objective.names:
            shown |= dict.fromkeys(self.objective.names, self.objective.value(solution))
        return shown
