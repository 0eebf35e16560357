"""The propagation loop: clauses first, then notifications, then the queued propagators."""

import cython
from cython.cimports.fzn_hcsp.engine.clauses import Clauses
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import (
    NONE,
    Literal,
    Queue,
    Range,
    Reason,
    Revisit,
    Source,
    Subscription,
    Tally,
    Var,
    View,
    fact_of,
    plain,
)
from cython.cimports.fzn_hcsp.engine.watch import on_bound, on_fixing, on_removal
from cython.cimports.fzn_hcsp.native import Address, check_signals, ensure, i32, i64, vector

PRIORITIES = cython.declare(i32, 4)
SLOW_PRIORITY = cython.declare(i32, 2)  # from here on, one run can take milliseconds
MAX_PATIENCE = cython.declare(i64, 1 << 20)
MAX_SPARE = cython.declare(i64, 4)  # a list with so many times the room it needs gives it back
SIGNAL_MASK = cython.declare(i64, 63)  # signals are heeded once in 64 steps


@cython.cclass
class Engine:
    """Variables, clauses and propagators can be added whenever it is at the root."""

    domains: Domains
    clauses: Clauses
    owned: list[Propagator | None]  # by number
    propagators: vector[Address]  # the same, reached without reference counting
    subscriptions: vector[vector[Subscription]]  # by event
    announced: vector[i64]  # by signed variable: the bound that its subscribers know of
    queues: vector[Queue]  # by priority
    clause_head: i32  # the first change that the clauses have not seen
    notify_head: i32  # the first that the subscribers have not
    propagations: i64
    is_creeping: bool  # `propagate` paused after so many changes that it may be going in circles
    patience: i64  # the changes after which it does so
    crept: i64  # the changes of this propagation, up to its last pause
    is_damped: bool  # set at a pause: the rest of this propagation drops small steps
    revisits: vector[Revisit]  # by rising level
    free_numbers: vector[i32]  # of discarded propagators
    backtrackers: vector[Address]
    kinds: dict[type, int]  # numbers the propagators' classes
    tallies: vector[Tally]  # by kind
    keeps_tallies: bool

    def __init__(self) -> None:
        self.domains = Domains()
        self.clauses = Clauses()
        self.owned = []
        self.kinds = {}
        self.queues.resize(PRIORITIES)
        _make_room(self, 0)

    def new_variable(self, lo: i64, hi: i64) -> View:
        """A variable of two values is 0/1 underneath, so that it can serve as a guard."""
        if lo > hi:
            self.domains.fail(Reason(Source.AXIOM, 0))
        if lo >= hi:
            return View(0, hi)
        offset = lo if hi == lo + 1 else 0
        var = self.domains.add_variable(lo - offset, hi - offset)
        _make_room(self, var)
        return View(var, offset)

    def require(self, a: Literal) -> cython.void:
        self.domains.impose(a, Reason(Source.AXIOM, 0))

    def require_either(self, a: Literal, b: Literal) -> cython.void:
        self.clauses.disjoin(a)
        self.clauses.disjoin(b)
        self.clauses.add(self.domains)

    def require_any(self, a: Literal, b: Literal, c: Literal) -> cython.void:
        self.clauses.disjoin(a)
        self.require_either(b, c)

    def add(self, propagator: Propagator) -> cython.int:
        if self.free_numbers.empty():
            self.free_numbers.push_back(self.propagators.size())
            self.propagators.resize(self.propagators.size() + 1)
            self.owned.append(None)
        propagator.number = self.free_numbers.back()
        self.free_numbers.pop_back()
        self.owned[propagator.number] = propagator
        self.propagators[propagator.number] = cython.cast(Address, propagator)
        propagator.kind = self.kinds.setdefault(type(propagator), len(self.kinds))
        self.tallies.resize(len(self.kinds))
        self.schedule(propagator)
        return 0

    def watch_ub(self, propagator: Propagator, var: Var, tag: i64) -> cython.void:
        _subscribe(self, propagator, var, on_bound(var), tag)

    def watch_bounds(self, propagator: Propagator, var: Var, tag: i64) -> cython.void:
        self.watch_ub(propagator, var, tag)
        self.watch_ub(propagator, var ^ 1, tag)

    def watch_domain(self, propagator: Propagator, var: Var, tag: i64) -> cython.void:
        self.watch_bounds(propagator, var, tag)
        _subscribe(self, propagator, var, on_removal(var), tag)

    def watch_fixing(self, propagator: Propagator, var: Var, tag: i64) -> cython.void:
        _subscribe(self, propagator, var, on_fixing(var), tag)

    def watch_backtracking(self, propagator: Propagator) -> cython.void:
        """Not for one that may be discarded."""
        self.backtrackers.push_back(cython.cast(Address, propagator))

    def schedule(self, propagator: Propagator) -> cython.void:
        _enqueue(self, cython.cast(Address, propagator))

    def revisit(self, propagator: Propagator, tag: i64, floor: i32) -> cython.void:
        """For one added during search: it runs again at each lower level, down to `floor`."""
        if self.domains.level() > floor:
            subscription = Subscription(cython.cast(Address, propagator), tag)
            self.revisits.push_back(Revisit(subscription, self.domains.level(), floor))

    def set_unseen_bit(self, bit: Var) -> cython.void:
        """Makes a 0/1 variable 1 at the root, from any level. Nothing may have read it yet."""
        d = self.domains
        d.upper[bit ^ 1] = d.root_upper[bit ^ 1] = self.announced[bit ^ 1] = -1

    def discard(self, propagators: list[Propagator], bits: vector[Var]) -> cython.int:
        """Removes propagators that are no reason, and frees 0/1 variables that nothing uses.

        Those that retired at the root lose their subscriptions too.
        """
        d = self.domains
        for propagator in propagators:
            self.free_numbers.push_back(propagator.number)
            self.owned[propagator.number] = None
            propagator.number = NONE
            propagator.release()
        for bit in bits:
            for var in range(bit, bit + 2):
                d.upper[var] = d.root_upper[var] = self.announced[var] = 1 - (var & 1)
                self.subscriptions[on_bound(var)].clear()
        _drop_subscriptions(self)
        if propagators:
            _drop_revisits(self)
            d.forget_released()
        return 0

    def propagate(self) -> bool:
        """Runs to a fixpoint, or until it `is_creeping`. False if it fails instead."""
        d = self.domains
        if self.is_creeping:
            _forget_root_changes(self, d)
            self.patience = min(2 * self.patience, MAX_PATIENCE)
        else:
            self.patience = 2 * d.upper.size() + 256
            self.crept, self.is_damped = 0, False
        self.is_creeping = False
        pause = d.changes.size() + self.patience
        while not d.failed:
            self.propagations += 1
            if self.propagations & SIGNAL_MASK == 0:
                check_signals()
            if self.clause_head < d.changes.size():
                self.clause_head += 1
                self.clauses.wake(d, self.clause_head - 1)
            elif self.notify_head < d.changes.size():
                self.notify_head += 1
                _announce(self, d, self.notify_head - 1)
            elif d.changes.size() > pause:
                self.is_creeping = True
                self.crept += self.patience
                return True
            elif not _run_next(self, d):
                _forget_root_changes(self, d)
                return True
        return False

    def backtrack(self, level: i32) -> cython.void:
        d = self.domains
        if level >= d.level():
            return
        start = d.level_starts[level]
        for position in range(d.changes.size() - 1, start - 1, -1):
            if not d.changes[position].is_hole:
                self.announced[d.changes[position].var] = d.changes[position].hi
        d.undo_to(level)
        self.clause_head = self.notify_head = start
        for priority in range(PRIORITIES):
            queue = cython.address(self.queues[priority])
            for index in range(queue.head, queue.waiting.size()):
                cython.cast(Propagator, queue.waiting[index]).is_queued = False
            queue.waiting.clear()
            queue.head = 0
        self.is_creeping = False
        for propagator in self.backtrackers:
            cython.cast(Propagator, propagator).backtrack(d)
        _wake_revisits(self, level)

    def condense(self, is_floor: bool) -> cython.void:
        """`Domains.condense`, at a fixpoint or a pause."""
        self.domains.condense(is_floor)
        self.clause_head = self.notify_head = self.domains.changes.size()

    def explain(self, fact: Range, reason: Reason, at: i32) -> cython.void:
        """Adds to the premises why `reason` ruled out the values of `fact` at position `at`."""
        d = self.domains
        ensure(reason.source != Source.DECISION)
        if reason.source == Source.CLAUSE:
            self.clauses.explain(d, reason.data, fact.var)
        elif reason.source == Source.SKIP:
            d.because_ub(plain(fact.var), d.changes[at].hi)
            d.because_not(plain(fact.var), fact.lo, d.changes[at].hi)
        elif reason.source == Source.PATH:
            for position in d.decided:
                if position < at:
                    d.premises.push_back(fact_of(cython.address(d.changes[position])))
        elif reason.source != Source.AXIOM:
            fact.hi = min(fact.hi, d.root_upper[fact.var])
            propagator = self.propagators[reason.source]
            cython.cast(Propagator, propagator).explain(d, fact, reason.data, at)

    def explain_failure(self) -> cython.void:
        """Adds to the premises facts that cannot all hold."""
        d = self.domains
        self.explain(d.refused, d.refused_reason, d.failed_at)
        d.because_lb(plain(d.refused.var), d.refused.lo)
        d.because_ub(plain(d.refused.var), d.refused.hi)


@cython.cfunc
def _make_room(engine: Engine, var: Var) -> cython.void:
    engine.announced.push_back(engine.domains.upper[var])
    engine.announced.push_back(engine.domains.upper[var + 1])
    engine.subscriptions.resize(on_fixing(var) + 1)
    engine.clauses.lists.resize(on_fixing(var) + 1)
    engine.clauses.by_values.resize((var >> 1) + 1)


@cython.cfunc
def _forget_root_changes(engine: Engine, d: Domains) -> cython.void:
    if d.level() == 0:
        d.changes.clear()
        d.records.clear()
        engine.clause_head = engine.notify_head = 0


@cython.cfunc
def _wake_revisits(engine: Engine, level: i32) -> cython.void:
    kept = engine.revisits.size()
    while kept > 0 and engine.revisits[kept - 1].level > level:
        kept -= 1
    for index in range(kept, engine.revisits.size()):
        revisit = engine.revisits[index]
        if level >= revisit.floor:
            propagator = revisit.subscription.propagator
            cython.cast(Propagator, propagator).notify(engine.domains, revisit.subscription.tag, 0)
            _enqueue(engine, propagator)
        if level > revisit.floor:
            engine.revisits[kept] = Revisit(revisit.subscription, level, revisit.floor)
            kept += 1
    engine.revisits.resize(kept)


@cython.cfunc
def _drop_subscriptions(engine: Engine) -> cython.void:
    """Those of the propagators that were discarded, or retired at the root."""
    for event in range(engine.subscriptions.size()):
        listed = cython.address(engine.subscriptions[event])
        kept: i32 = 0
        for subscription in engine.subscriptions[event]:
            if not _is_gone(subscription.propagator):
                listed.data()[kept] = subscription
                kept += 1
        listed.resize(kept)
        if listed.capacity() > MAX_SPARE * (kept + 4):
            listed.shrink_to_fit()


@cython.cfunc
@cython.inline
def _is_gone(propagator: Address) -> bool:
    is_retired: bool = cython.cast(Propagator, propagator).retired_at == 1
    return is_retired or cython.cast(Propagator, propagator).number == NONE


@cython.cfunc
def _drop_revisits(engine: Engine) -> cython.void:
    kept: i32 = 0
    for revisit in engine.revisits:
        if not _is_gone(revisit.subscription.propagator):
            engine.revisits[kept] = revisit
            kept += 1
    engine.revisits.resize(kept)


@cython.cfunc
def _subscribe(
    engine: Engine, propagator: Propagator, var: Var, event: i32, tag: i64
) -> cython.void:
    if var > 1:
        engine.subscriptions[event].push_back(Subscription(cython.cast(Address, propagator), tag))


@cython.cfunc
@cython.inline
def _enqueue(engine: Engine, propagator: Address) -> cython.void:
    if not cython.cast(Propagator, propagator).is_queued:
        cython.cast(Propagator, propagator).is_queued = True
        engine.queues[cython.cast(Propagator, propagator).priority].waiting.push_back(propagator)


@cython.cfunc
def _announce(engine: Engine, d: Domains, position: i32) -> cython.void:
    """Changes to one bound that are waiting together are announced as one."""
    var = d.changes[position].var
    if engine.keeps_tallies and d.changes[position].reason.source >= 0:
        engine.tally_of(d.changes[position].reason.source).prunings += 1
    if d.changes[position].is_hole:
        _notify(engine, d, on_removal(var), 0)
        return
    amount = engine.announced[var] - d.upper[var]
    if amount > 0:
        engine.announced[var] = d.upper[var]
        _notify(engine, d, on_bound(var), amount)
        if engine.announced[var] == -engine.announced[var ^ 1]:
            _notify(engine, d, on_fixing(var), 0)


@cython.cfunc
@cython.inline
def _notify(engine: Engine, d: Domains, event: i32, amount: i64) -> cython.void:
    for subscription in engine.subscriptions[event]:
        propagator = subscription.propagator
        if cython.cast(Propagator, propagator).retired_at == 0:
            if cython.cast(Propagator, propagator).notify(d, subscription.tag, amount):
                _enqueue(engine, propagator)


@cython.cfunc
@cython.exceptval(-1)
def _run_next(engine: Engine, d: Domains) -> bool:
    for priority in range(PRIORITIES):
        queue = cython.address(engine.queues[priority])
        if queue.head == queue.waiting.size():
            continue
        propagator = queue.waiting[queue.head]
        queue.head += 1
        if 2 * queue.head >= queue.waiting.size():  # amortised O(1), and bounded memory
            queue.waiting.erase(queue.waiting.begin(), queue.waiting.begin() + queue.head)
            queue.head = 0
        _run(engine, d, cython.cast(Propagator, propagator))
        if priority >= SLOW_PRIORITY:
            check_signals()
        return True
    return False


@cython.cfunc
@cython.inline
def _run(engine: Engine, d: Domains, propagator: Propagator) -> cython.void:
    propagator.is_queued = False
    engine.tallies[propagator.kind].runs += 1
    d.is_damping = engine.is_damped and propagator.may_creep
    propagator.propagate(d)
    d.is_damping = False
    if propagator.is_unfinished:
        _enqueue(engine, cython.cast(Address, propagator))
