"""Seeded XCSP3 text for every constraint that tablebench reads. It imports none of tablebench.

It avoids what the official checker gets wrong or cannot check:
- the rank "first" of an element, where it overlooks the item just before the index;
- a matrix for allDifferent that is not square, and a circuit that does not start at 0;
- a division by zero, which ends it.
"""

import re
from itertools import product
from random import Random

from tests.parsers.xcsp_support import group, tag

INTEGERS = ["w", "x", "y", "z"]
FLAGS = ["a", "b"]
ORDERS = ["lt", "le", "gt", "ge"]
COMPARISONS = [*ORDERS, "eq", "ne"]
#: Entries of a hybrid table as expressions on their own variable and on that of column 0.
ENTRIES = {
    **{"0": "eq({},0)", "1": "eq({},1)", "*": "ge({},-9)", "≠1": "ne({},1)", "≤1": "le({},1)"},
    **{"≥2": "ge({},2)", "1..2": "in({},set(1,2))", "{0,3}": "in({},set(0,3))"},
    **{"c0": "eq({},{})", "≠c0": "ne({},{})", "≥c0+1": "gt({},{})"},
}
RANKS = ["any", "first", "last"]


def spaced(items):
    return " ".join(map(str, items))


def tuples(rows):
    return "".join(f"({','.join(map(str, row))})" for row in rows)


class Draw(Random):
    """Each method named in `KINDS` gives a constraint."""

    def __init__(self, seed):
        super().__init__(seed)
        #: What the checker gets in place of a constraint. It lacks hybrid tables of type 2, and it
        #: rejects an allEqual whose items all have excepted values.
        self.restated = {}

    def some(self, count=None):
        return self.sample(INTEGERS, count or self.randint(2, 4))

    def numbers(self, count, low=0, high=3):
        return [self.randint(low, high) for _ in range(count)]

    def values(self):
        return sorted(self.sample(range(4), self.randint(1, 3)))

    def items(self):
        """Variables, or else expressions."""
        return spaced(self.some() if self.random() < 0.7 else map(self.number, self.some(3)))

    def amounts(self, count, low=0):
        return spaced(self.choice([self.numbers(count, low, 2), self.some(count)]))

    def condition(self, low=0, high=3):
        least = self.randint(low, high)
        return self.choice(
            [
                f"({self.choice(COMPARISONS)},{least})",
                f"({self.choice(COMPARISONS)},{self.choice(INTEGERS)})",
                f"({self.choice(['in', 'notin'])},{least}..{least + 1})",
            ]
        )

    def number(self, name, depth=1):
        inner = self.number(name, depth - 1) if depth > 1 else name
        other = self.choice([*INTEGERS, 1, 2])
        binary = self.choice(["add", "sub", "mul", "min", "max", "dist"])
        return self.choice(
            [
                *[f"{binary}({inner},{other})"] * 4,
                f"{self.choice(['neg', 'abs', 'sqr'])}({inner})",
                f"{self.choice(['div', 'mod', 'pow'])}({inner},2)",
                f"if(lt({other},{self.choice(INTEGERS)}),{inner},1)",
            ]
        )

    def truth(self, depth):
        left, right = self.some(2)
        if depth:
            operator = self.choice(["and", "or", "or", "xor", "iff", "imp"])
            both = f"{operator}({self.truth(depth - 1)},{self.truth(self.randrange(depth))})"
            return self.choice([both, both, f"not({both})"])
        left = self.number(left, self.randint(1, 2))
        listed = f"{self.choice(['in', 'notin'])}({left},set({tuples([self.values()])[1:-1]}))"
        return self.choice([*[f"{self.choice(COMPARISONS)}({left},{right})"] * 3, listed])

    def unary(self, name, domain):
        kept = sorted(self.sample(domain, self.randint(1, len(domain))))
        lost = self.choice(domain)
        return self.choice(
            [
                f"<intension> {self.choice(['eq', 'ne', 'le', 'ge'])}({name},{lost}) </intension>",
                f"<intension> in({name},set({tuples([kept])[1:-1]})) </intension>",
                tag("extension", list=name, supports=spaced(kept)),
                tag("extension", list=name, conflicts=lost),
                tag("instantiation", list=name, values=lost),
            ]
        )

    def extension(self):
        scope = self.some()
        entries = self.choice([range(4), [0, 1, 2, 3, "*"]])
        rows = [self.choices(entries, k=len(scope)) for _ in range(3 * len(scope))]
        kind = self.choice(["supports", "conflicts"])
        return tag("extension", list=spaced(scope), **{kind: tuples(rows)})

    def hybrid(self):
        entries = list(ENTRIES)[: self.choice([8, 11])]
        rows = [[self.choice(entries[:8]), *self.choices(entries, k=2)] for _ in range(3)]
        kind, scope = f'type="hybrid-{1 + (len(entries) > 8)}"', self.some(3)
        table = tag("extension", kind, list=spaced(scope), supports=tuples(rows))
        if len(entries) > 8:
            meanings = (
                [
                    ENTRIES[entry].format(name, scope[0])
                    for name, entry in zip(scope, row, strict=True)
                ]
                for row in rows
            )
            ways = ",".join(f"and{tuples([each])}" for each in meanings)
            self.restated[table] = f"<intension> or({ways}) </intension>"
        return table

    def regular(self):
        arcs = self.sample(list(product("pq", range(4), "pq")), 9)
        scope = spaced(self.some())
        return tag("regular", list=scope, transitions=tuples(arcs), start="p", final="q")

    def mdd(self):
        ends = [("r", "p"), ("r", "q"), ("p", "t"), ("q", "t")]
        arcs = [(source, value, target) for source, target in ends for value in self.values()]
        return tag("mdd", list=spaced(self.some(2)), transitions=tuples(arcs))

    def intension(self):
        return f"<intension> {self.truth(self.randint(0, 2))} </intension>"

    def clause(self):
        return f"<clause> {self.choice(['a b', 'a not(b)', 'not(a) not(b)'])} </clause>"

    def instantiation(self):
        return tag("instantiation", list=spaced(self.some(2)), values=spaced(self.numbers(2, 0, 2)))

    def square(self):
        names = self.some(4)
        return [names[:2], names[2:]]

    def all_different(self):
        first, second = self.square()
        lists = {"list": spaced(first), "list_": spaced(second), "list__": "a b"}
        return self.choice(
            [
                f"<allDifferent> {self.items()} </allDifferent>",
                tag("allDifferent", list=spaced(self.some()), except_=spaced(self.values())),
                tag("allDifferent", **lists),
                tag("allDifferent", **lists, except_=tuples([self.numbers(2, 0, 1)])),
                tag("allDifferent", matrix=tuples(self.square())),
            ]
        )

    def all_equal(self):
        parts = {"list": spaced(self.some()), "except_": self.randint(0, 2)}
        excepted = tag("allEqual", **parts)
        self.restated[excepted] = tag("nValues", **parts, condition="(le,1)")
        return self.choice([f"<allEqual> {self.items()} </allEqual>", excepted])

    def ordered(self):
        lengths = self.choice([{}, {"lengths": self.amounts(2, -1)}])
        return tag("ordered", list=spaced(self.some(3)), **lengths, operator=self.choice(ORDERS))

    def lex(self):
        first, second = self.square()
        lists = {"list": spaced(first), "list_": spaced(second)}
        parts = self.choice([lists, {"matrix": tuples(self.square())}])
        return tag("lex", **parts, operator=self.choice(ORDERS))

    def precedence(self):
        scope, values = spaced(self.some()), spaced(self.sample(range(4), self.randint(2, 3)))
        covered = self.choice(["true", "false"])
        given = f'<list> {scope} </list><values covered="{covered}"> {values} </values>'
        return f"<precedence> {self.choice([scope, scope, given])} </precedence>"

    def sum(self):
        items = self.items()
        weights = self.choice([{}, {"coeffs": self.amounts(len(items.split()), -2)}])
        return tag("sum", list=items, **weights, condition=self.condition(0, 6))

    def extreme(self):
        name, rank = self.choice(["minimum", "maximum"]), self.choice(RANKS)
        index, *scope = self.some(4)
        listed = f'<list startIndex="{self.randint(0, 1)}"> {spaced(scope)} </list>'
        listed += f'<index rank="{rank}"> {index} </index>'
        listed += self.choice(["", f"<condition> {self.condition()} </condition>"])
        plain = tag(name, list=self.items(), condition=self.condition())
        return self.choice([plain, f"<{name}>{listed}</{name}>"])

    def extreme_place(self):
        name, rank = self.choice(["minimumArg", "maximumArg"]), f'rank="{self.choice(RANKS)}"'
        return tag(name, rank, list=self.items(), condition=self.condition(0, 2))

    def n_values(self):
        excepted = {"list": spaced(self.some()), "except_": spaced(self.values())}
        parts = self.choice([{"list": self.items()}, excepted])
        return tag("nValues", **parts, condition=self.condition(1))

    def count(self):
        fixed = {"list": self.items(), "values": spaced(self.values())}
        parts = self.choice([fixed, {"list": spaced(self.some()), "values": spaced(self.some(2))}])
        return tag("count", **parts, condition=self.condition(0, 2))

    def cardinality(self):
        values = self.choice([self.sample(range(4), 2), FLAGS])
        occurs = self.choice([spaced(self.numbers(2, 0, 2)), "0..1 1..3", spaced(self.some(2))])
        closed = self.choice(["true", "false"])
        return (
            f'<cardinality><list> {spaced(self.some())} </list><values closed="{closed}"> '
            f"{spaced(values)} </values><occurs> {occurs} </occurs></cardinality>"
        )

    def element(self):
        index, value, *items = self.some(4)
        items = self.choice([[*items, "a"], self.numbers(3)])
        wanted = self.choice([f"<value> {value} </value>", "<value> 1 </value>"])
        wanted = self.choice([wanted, f"<condition> {self.condition()} </condition>"])
        listed = f'<list startIndex="{self.randint(-1, 1)}"> {spaced(items)} </list>'
        listed += f'<index rank="{self.choice(["any", "last"])}"> {index} </index>'
        matrix = tuples(self.choice([self.square(), [self.numbers(3), self.numbers(3)]]))
        ways = [
            listed,
            listed,
            f"<list> {spaced(self.some(3))} </list>",
            f"<matrix> {matrix} </matrix><index> a {index} </index>",
        ]
        return f"<element>{self.choice(ways)}{wanted}</element>"

    def channel(self):
        names, start = self.some(4), f'startIndex="{self.randint(0, 1)}"'
        split = self.randint(1, 2)
        ways = [
            f"<list {start}> {spaced(names[:3])} </list>",
            f"<list {start}> {spaced(names[:split])} </list><list> {spaced(names[split:])} </list>",
            f"<list {start}> a b </list><value> {names[0]} </value>",
        ]
        return f"<channel>{self.choice(ways)}</channel>"

    def circuit(self):
        size = self.choice([{}, {}, {"size": self.choice([2, 3, "w"])}])
        return tag("circuit", list=spaced(self.some(self.randint(3, 4))), **size)

    def no_overlap(self):
        lines = {"origins": spaced(self.some(3)), "lengths": self.amounts(3)}
        sides = [self.numbers(2, 0, 2), self.numbers(2, 0, 2)]
        boxes = {"origins": tuples(self.square()), "lengths": tuples(sides)}
        ignored = f'zeroIgnored="{self.choice(["true", "false"])}"'
        return tag("noOverlap", ignored, **self.choice([lines, boxes]))

    def cumulative(self):
        first, second = self.square()
        tasks = {"origins": spaced(self.some(3)), "lengths": self.amounts(3)}
        ends = {"origins": spaced(first), "lengths": spaced(self.numbers(2, 0, 1))}
        parts = self.choice([tasks, tasks, ends | {"ends": spaced(second)}])
        heights = self.amounts(len(parts["origins"].split()), 1)
        limit = self.choice(["(le,2)", "(le,3)", "(lt,w)", "(ne,2)", "(in,0..2)"])
        return tag("cumulative", **parts, heights=heights, condition=limit)

    def bin_packing(self):
        parts = self.choice(
            [
                {"condition": self.condition(1, 4)},
                {"limits": spaced(self.numbers(4, 1, 4))},
                {"loads": self.choice(["a b", "1 2"])},
                {"conditions": self.condition() + self.condition()},
            ]
        )
        sizes = spaced(self.numbers(3, 1, 2))
        return tag("binPacking", list=spaced(self.some(3)), sizes=sizes, **parts)

    def knapsack(self):
        weight = {"weights": spaced(self.numbers(3)), "condition": f"(le,{self.randint(3, 9)})"}
        profit = {"profits": spaced(self.numbers(3)), "condition_": self.condition(1, 6)}
        return tag("knapsack", list=spaced(self.some(3)), **weight, **profit)

    def templates(self):
        template = f"<intension> {self.choice(COMPARISONS)}(%0,%1) </intension>"
        circular = self.choice(["true", "false"])
        slide = f'<slide circular="{circular}"><list> w x y </list>{template}</slide>'
        total = tag("sum", list="%...", condition=self.condition(1, 5))
        return self.choice([slide, f"<block>{group(total, 'w x', 'x y z')}</block>"])

    def objective(self):
        sense, scope = self.choice(["minimize", "maximize"]), self.some(3)
        kind = f'type="{self.choice(["sum", "product", "minimum", "maximum", "nValues"])}"'
        weights = self.choice([{}, {"coeffs": spaced(self.numbers(3, -2, 3))}])
        plain = f"<{sense}> {self.choice([scope[0], self.number(scope[0], 2)])} </{sense}>"
        return self.choice([plain, tag(sense, kind, list=spaced(scope), **weights)])


KINDS = [
    *("extension", "hybrid", "regular", "mdd", "intension", "clause", "instantiation"),
    *("all_different", "all_equal", "ordered", "lex", "precedence", "sum", "extreme"),
    *("extreme_place", "n_values", "count", "cardinality", "element", "channel", "circuit"),
    *("no_overlap", "cumulative", "bin_packing", "knapsack", "templates"),
]


class Instance:
    """A constraint of one kind, sometimes another or an objective, and some unary ones."""

    def __init__(self, kind, seed):
        self.draw = draw = Draw(f"{kind} {seed}")
        kinds = [kind, *draw.sample(KINDS, seed % 4 == 3)]
        self.constraints = [getattr(draw, each)() for each in kinds]
        self.objective = draw.objective() if seed % 4 == 2 else ""
        text = spaced([*self.constraints, self.objective])
        shapes = [[0, 1, 2], [0, 1, 2], [0, 1, 2, 3], [-1, 0, 1], [1, 2], [0, 2, 3]]
        self.domains = {
            name: [0, 1] if name in FLAGS else draw.choice(shapes)
            for name in sorted(set(re.findall(r"\b[abw-z]\b", text)))
        }
        for name in draw.sample(list(self.domains), draw.randint(1, 2)):
            self.constraints.append(draw.unary(name, self.domains[name]))

    def assignments(self):
        return product(*self.domains.values())

    def text(self, order):
        """`order` is "first" or "last" for the unary constraints, "shuffled", or "checker"."""
        constraints = self.constraints[:: -1 if order == "first" else 1]
        if order == "checker":
            constraints = [self.draw.restated.get(each, each) for each in constraints]
        if order == "shuffled":
            self.draw.shuffle(constraints)
        variables = (f'<var id="{name}"> {spaced(d)} </var>' for name, d in self.domains.items())
        goal = self.objective and f"<objectives>{self.objective}</objectives>"
        return (
            f'<instance format="XCSP3" type="{"COP" if goal else "CSP"}">\n'
            f"<variables>{spaced(variables)}</variables>\n<constraints>\n"
            + "\n".join(constraints)
            + f"\n</constraints>{goal}</instance>"
        )
