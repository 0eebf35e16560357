"""Learned terms. Each has a hidden 0/1 variable, which implies it and is false once it is.

A general constraint is thus a signed clause, and is stored, watched and deleted as one. The search
never decides a hidden variable. A term goes when no clause mentions it any more.
"""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.packed import var_of
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import (
    NONE,
    Guard,
    Reason,
    Shape,
    Summand,
    Term,
    Var,
    plain,
)
from cython.cimports.fzn_hcsp.learning.rules.intervals import is_link
from cython.cimports.fzn_hcsp.learning.types import StoredTerm
from cython.cimports.fzn_hcsp.native import as_bytes, i32, i64, sort_by, vector
from cython.cimports.fzn_hcsp.propagators.linear.differences import Differences
from cython.cimports.fzn_hcsp.propagators.linear.inequality import post_linear
from cython.cimports.fzn_hcsp.propagators.linear.interval import post_interval
from cython.cimports.fzn_hcsp.propagators.linear.parity import post_parity

# What a term takes up, with its propagator, its subscriptions and its key.
WORDS_PER_TERM = cython.declare(i64, 60)
WORDS_PER_SUMMAND = cython.declare(i64, 10)


@cython.cclass
class TermStore:
    engine: Engine
    differences: Differences  # apart from the model's
    index_of: vector[i32]  # by variable, into `named`; NONE unless it is hidden
    words: i64  # the memory that the terms take
    words_added: i64  # since the database last looked
    named: vector[StoredTerm]  # no term mentions a hidden variable
    free: vector[Var]
    by_content: dict[bytes, int]

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.differences = Differences()
        self.differences.priority, self.differences.is_learned = 1, True
        engine.add(self.differences)
        self.by_content = {}

    def name(self, term: cython.pointer[Term], false_at: i32, asserted: Var) -> Guard:
        """A guard for `term`, not on `asserted`: false if the term is, since level `false_at`."""
        d = self.engine.domains
        key = _content(term)
        var: Var = self.by_content.get(key, NONE)
        if var == NONE or var >> 1 == asserted >> 1 or not _is_usable(self, var, false_at != NONE):
            var = _post(self, term, d.level() if false_at == NONE else false_at)
            self.by_content[key] = var
        if false_at != NONE:
            d.make_hold(var, _refutation(self, var))
        return var ^ 1

    def enforce(self, term: cython.pointer[Term]) -> cython.int:
        """Makes `term` hold at every level. It stays for as long as conflicts use it."""
        var = _post(self, term, 0)
        self.engine.set_unseen_bit(var)
        return 0

    def note_use(self, reason: Reason) -> cython.void:
        """If the reason is a learned term, that survives the next collection."""
        if self.engine.is_learned(reason):
            source = self.engine.propagators[reason.source]
            guard = cython.cast(Propagator, source).guard_behind(reason.data)
            self.named_by(guard).was_used = True

    def note_mentions(self, clause: i32) -> cython.void:
        clauses = self.engine.clauses
        for index in range(clause + 1, clause + 1 + clauses.size(clause)):
            if self.is_hidden(var_of(clauses.words[index])):
                self.named_by(var_of(clauses.words[index])).is_mentioned = True

    def collect(self) -> cython.int:
        """Deletes the terms that are not needed. Every clause must have noted its mentions."""
        for change in self.engine.domains.changes:
            self.note_use(change.reason)
        bits = cython.declare(vector[Var])
        differences = cython.declare(vector[i32])
        propagators = []
        for index in range(self.named.size()):
            named = cython.address(self.named[index])
            if named.propagator != NONE and not _is_needed(self, named.var):
                bits.push_back(named.var)
                if named.difference != NONE:
                    differences.push_back(named.difference)
                else:
                    own = self.engine.propagators[named.propagator]
                    propagators.append(cython.cast(Propagator, own))
                _forget(self, named.var)
            named.is_mentioned = named.was_used = False
        self.differences.discard(differences)
        return self.engine.discard(propagators, bits)


def describe_term(term: cython.pointer[Term]) -> object:
    """As plain data, in the form that `learning.description` reads."""
    if term.shape == Shape.INTERVAL:
        low, high = term.interval.low, term.interval.high
        ends = [(low.var, low.offset), (high.var, high.offset)]
        return "interval", ends, (term.interval.a, term.interval.b)
    summands = []
    for summand in term.summands:
        summands.append((summand.var, summand.coefficient))
    return "linear" if term.shape == Shape.LINEAR else "parity", summands, (term.limit,)


@cython.cfunc
def _precedes(a: Summand, b: Summand) -> bool:
    return a.var < b.var


@cython.cfunc
def _content(term: cython.pointer[Term]) -> bytes:
    words = cython.declare(vector[i64])
    words.push_back(term.shape)
    if term.shape == Shape.INTERVAL:  # whose low end has no offset
        words.push_back(term.interval.low.var)
        words.push_back(term.interval.high.var)
        words.push_back(term.interval.high.offset)
        words.push_back(term.interval.a)
    words.push_back(term.interval.b if term.shape == Shape.INTERVAL else term.limit)
    sort_by(term.summands.begin(), term.summands.end(), _precedes)
    for summand in term.summands:
        words.push_back(summand.var)
        words.push_back(summand.coefficient)
    return as_bytes(cython.address(words))


@cython.cfunc
def _refutation(term_store: TermStore, var: Var) -> Reason:
    """The reason that a hidden variable is false, which is that its term is."""
    named = term_store.named_by(var)
    if named.difference != NONE:
        return term_store.differences.refutation(named.difference)
    return Reason(named.propagator, NONE)


@cython.cfunc
def _is_usable(term_store: TermStore, var: Var, is_false: bool) -> bool:
    """A clause can have fixed the variable ahead of its term."""
    d = term_store.engine.domains
    return d.width(var) > 0 or (is_false and d.holds(var) and d.root_ub(plain(var)) > 0)


@cython.cfunc
def _is_needed(term_store: TermStore, var: Var) -> bool:
    d, named = term_store.engine.domains, term_store.named_by(var)
    if named.is_mentioned or max(d.latest[var], d.latest[var ^ 1]) != NONE:
        return True
    return named.was_used and d.holds(var ^ 1)


@cython.cfunc
@cython.exceptval(-1)
def _post(term_store: TermStore, term: cython.pointer[Term], floor: i32) -> Var:
    """Below level `floor`, the term has nothing to propagate. A sum must be recounted even so."""
    engine = term_store.engine
    if term_store.free.empty():
        _add_variable(term_store)
    var = term_store.free.back()
    term_store.free.pop_back()
    named = term_store.named_by(var)
    if term.shape == Shape.LINEAR and is_link(term):
        differences, a, b = term_store.differences, term.summands[0].var, term.summands[1].var
        named.propagator = differences.number
        named.difference = differences.post(engine, var ^ 1, a, b, term.limit)
        differences.revisit(engine, named.difference, floor)
    else:
        propagator = _post_own_propagator(engine, var ^ 1, term)
        propagator.is_learned = True
        named.propagator, named.difference = propagator.number, NONE
        engine.revisit(propagator, 0, 0)
    named.term.shape, named.term.limit = term.shape, term.limit
    named.term.summands, named.term.interval = term.summands, term.interval
    named.was_used = True
    term_store.words += _words(term)
    term_store.words_added += _words(term)
    return var


@cython.cfunc
def _add_variable(term_store: TermStore) -> cython.void:
    var = term_store.engine.new_variable(0, 1).var
    term_store.index_of.resize(var >> 1, NONE)
    term_store.index_of.push_back(term_store.named.size())
    term_store.named.resize(term_store.named.size() + 1)
    term_store.named_by(var).var = var
    term_store.free.push_back(var)


@cython.cfunc
def _words(term: cython.pointer[Term]) -> i64:
    return WORDS_PER_TERM + WORDS_PER_SUMMAND * term.summands.size()


@cython.cfunc
def _post_own_propagator(engine: Engine, guard: Guard, term: cython.pointer[Term]) -> Propagator:
    if term.shape == Shape.INTERVAL:
        return post_interval(engine, guard, term.interval)
    if term.shape == Shape.LINEAR:
        return post_linear(engine, guard, term.summands, term.limit)
    bits = cython.declare(vector[Var])
    for summand in term.summands:
        bits.push_back(summand.var)
    return post_parity(engine, guard, bits, term.limit != 0)


@cython.cfunc
def _forget(term_store: TermStore, var: Var) -> None:
    named = term_store.named_by(var)
    key = _content(cython.address(named.term))
    if term_store.by_content.get(key) == var:
        del term_store.by_content[key]
    term_store.free.push_back(var)
    term_store.words -= _words(cython.address(named.term))
    named.propagator = NONE
    named.term.summands.clear()
    named.term.summands.shrink_to_fit()
