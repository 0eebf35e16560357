# How a technique earns its time. Header only.
#
# It spends for the work that it does, and earns from its successes or from a share of the search's
# own work. Work is counted, never timed, so that a seed repeats a run.

from fzn_hcsp.native cimport i64

cdef struct Budget:
    i64 balance
    i64 cap  # the most that can be saved up


cdef inline bint is_solvent(Budget* budget) noexcept:
    return budget.balance > 0


cdef inline bint can_afford(Budget* budget, i64 price) noexcept:
    return budget.balance >= price


cdef inline void earn(Budget* budget, i64 amount) noexcept:
    budget.balance = min(budget.balance + amount, budget.cap)


cdef inline void spend(Budget* budget, i64 amount) noexcept:
    """It may overdraw, and must then earn that back."""
    budget.balance -= amount
