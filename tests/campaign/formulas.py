"""Random expressions over the variables of a `Table`, whose first row is the planted solution."""

from mzn_cases import text_of

from campaign import expressions as e
from campaign.expressions import Atom, Constant


def atom(template, variable, function, is_bool=False):
    return Atom(template.format(text_of(variable)), (variable.index,), function, is_bool)


class Formulas:
    def __init__(self, rng, table):
        self.rng, self.table = rng, table

    def variables(self, count):
        """Distinct and not fixed; fewer if there are not so many."""
        pool = [variable for variable in self.table.variables.values() if variable.domain[1:]]
        return self.rng.sample(pool, min(count, len(pool)))

    def planted(self, expression):
        return int(expression.values(self.table.head())[0])

    def number_from(self, variable):
        rng = self.rng
        if variable.kind == "int":
            return atom("{}", variable, int)
        if variable.kind == "opt" and rng.random() < 0.8:
            k = rng.randint(-2, 3)
            return atom(f"({{}} default {k})", variable, lambda x: k if x is None else x)
        if variable.kind == "set" and rng.random() < 0.5:
            return atom("card({})", variable, len)
        return e.BOOL2INT(self.literal_from(variable))

    def literal_from(self, variable):
        rng = self.rng
        if variable.kind == "bool":
            return atom("{}", variable, bool, True)
        if variable.kind == "opt" and rng.random() < 0.5:
            return atom("occurs({})", variable, lambda x: x is not None, True)
        if variable.kind == "set":
            k = rng.choice(sorted(variable.domain[-1]))
            return atom(f"({k} in {{}})", variable, lambda s: k in s, True)
        x = self.number_from(variable)
        values = [value for value in variable.domain if value is not None]
        if rng.random() < 0.25:
            return e.member(x, sorted(rng.sample(values, (len(values) + 1) // 2)))
        return rng.choice(e.COMPARISONS)(x, Constant(rng.choice(values)))

    def numbers(self, count):
        return [self.number_from(variable) for variable in self.variables(count)]

    def number(self):
        return self.numbers(1)[0]

    def integer(self, depth):
        """May be undefined."""
        rng, kind = self.rng, self.rng.random()
        if depth == 0 or kind < 0.15:
            return self.number() if rng.random() < 0.85 else Constant(rng.randint(-3, 4))
        if kind < 0.42:
            return rng.choice(e.TOTAL_ARITHMETIC)(self.integer(depth - 1), self.integer(depth - 1))
        if kind < 0.6:  # MiniZinc 2.6.4 forgets that an operand of these two can be undefined
            return rng.choice(e.PARTIAL_ARITHMETIC)(self.total(), self.total())
        if kind < 0.75:
            return self.element(rng.choice((lambda: Constant(rng.randint(-5, 9)), self.number)))
        if kind < 0.8:
            return e.power(self.number(), rng.choice((2, 2, 3)) if depth > 1 else 2)
        if kind < 0.87:
            return e.conditional(self.boolean(depth - 1), self.number(), self.number())
        if kind < 0.94:
            return e.fold(rng.choice(("min", "max")), self.numbers(rng.randint(2, 4)))
        return e.BOOL2INT(self.boolean(depth - 1))

    def total(self):
        """An integer that is defined everywhere."""
        if self.rng.random() < 0.3:
            return self.rng.choice(e.TOTAL_ARITHMETIC)(self.integer(0), self.integer(0))
        return self.integer(0)

    def element(self, item):
        items = [item() for _ in range(self.rng.randint(2, 5))]
        return e.element(self.number(), items, self.rng.randint(-1, 1))

    def boolean(self, depth):
        rng, kind = self.rng, self.rng.random()
        if depth == 0 or kind < 0.1:
            return self.literal_from(self.variables(1)[0])
        if kind < 0.55:
            return rng.choice(e.COMPARISONS)(self.integer(depth), self.integer(depth - 1))
        if kind < 0.62:
            return self.inequality(rng.randint(2, 4))
        if kind < 0.66:
            return self.element(lambda: self.boolean(0))
        return self.around(self.boolean(depth - 1), depth - 1)

    def around(self, inner, depth):
        """`inner` in a positive, negative or mixed context."""
        rng, kind = self.rng, self.rng.random()
        parts = [inner, *(self.boolean(depth) for _ in range(1 if kind < 0.65 else 2))]
        rng.shuffle(parts)
        if kind < 0.65:
            return rng.choice(e.CONNECTIVES)(*parts)
        if kind < 0.8:
            return e.fold(rng.choice(list(e.FOLDS)), parts)
        if kind < 0.88:
            return e.conditional(*parts)
        count = e.weighted_sum([1] * len(parts), list(map(e.BOOL2INT, parts)))
        return rng.choice(e.COMPARISONS)(count, Constant(rng.randint(1, 2)))

    def sum(self, terms, largest):
        signs = self.rng.choice(((1,), (1, -1)))
        weights = [self.rng.choice(signs) * self.rng.randint(1, largest) for _ in terms]
        return e.weighted_sum(weights, terms)

    def inequality(self, width):
        total = self.sum(self.numbers(width), self.rng.choice((1, 3, 9)))
        return self.rng.choice((e.AT_MOST, e.AT_LEAST))(total, Constant(self.planted(total)))

    def tangle(self):
        """A constraint that prunes little until most of its many variables are fixed."""
        rng, kind, width = self.rng, self.rng.random(), self.rng.randint(10, 24)
        if kind < 0.25:
            return e.fold("xorall", list(map(self.literal_from, self.variables(width))))
        terms = self.numbers(width)
        if rng.random() < 0.3:
            terms[0] = rng.choice(e.TOTAL_ARITHMETIC)(terms[0], self.number())
        total = self.sum(terms, rng.choice((3, 9, 20)))
        if kind < 0.85:
            total = e.MOD(total, Constant(rng.randint(3, 7)))
        return e.EQUAL(total, Constant(self.planted(total)))

    def objective(self):
        rng, kind = self.rng, self.rng.random()
        terms = self.numbers(rng.randint(1, 14))
        if kind < 0.1:
            return e.fold("max", terms)
        if kind < 0.25:
            return rng.choice(e.TOTAL_ARITHMETIC)(self.sum(terms, 5), self.number())
        if kind < 0.5:  # soft constraints, which suit cores
            terms = [e.BOOL2INT(self.boolean(rng.randint(0, 1))) for _ in terms]
        return self.sum(terms, rng.choice((1, 4, 30)))
