"""When an expression is split, and when it is refused."""

from dataclasses import dataclass

from tablebench.model.errors import UnsupportedError

#: An expression with at most this many assignments is one table.
SMALL = 2**12

#: The limit is higher if a variable occurs twice in it, since splitting it would then prune less.
ENTANGLED = 2**18

#: A link of a chain takes further operands while it has at most this many assignments.
LINK = 2**8

#: An operand of a chain with more assignments than this gets a variable of its own.
OPERAND = 2**6

#: A constraint on a domain larger than this waits, because others may narrow that domain.
WIDE = 2**12

#: In a file, a constraint with more assignments than this waits as well.
CHEAP = 2**14

#: All constraints wait once the model's tables have this many values, or are this many.
EARLY_VALUES = 2**22
EARLY_TABLES = 2**16

#: After this many values, rows are only counted until the model is known to be within the limits.
KEPT_VALUES = 2**23

#: A domain up to this size is narrowed only by constraints on that variable alone.
NARROW = 2**5

#: If the tables on two wide variables would have more assignments than this in all, each one past
#: `ENTANGLED` is split by digits where that is possible.
ALL_PAIRS = 2**25

MAX_ASSIGNMENTS = 2**24
MAX_RESULTS = 2**20
MAX_BITS = 2**12
MAX_TABLES = 2_000_000
#: For one global constraint. An expression takes far longer to post than a table of a clique.
MAX_EXPRESSIONS = 250_000
MAX_VALUES = 100_000_000
MAX_OPERATIONS = 2_000_000_000


def require_at_most(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        shown = f"{amount:,}" if amount < 10**15 else f"at least 2^{amount.bit_length() - 1}"
        raise UnsupportedError(f"tabulating it needs {shown} {what}, past the limit of {limit:,}")


def require_few_expressions(count: int) -> None:
    require_at_most(count, MAX_EXPRESSIONS, "expressions for one constraint")


@dataclass(slots=True)
class Budget:
    """Something of which all the constraints of one model together may use only so much."""

    limit: int
    what: str
    used: int = 0

    def expect(self, amount: int) -> None:
        """Refuse now what would run out on the way."""
        require_at_most(self.used + amount, self.limit, self.what)

    def spend(self, amount: int) -> None:
        self.expect(amount)
        self.used += amount
