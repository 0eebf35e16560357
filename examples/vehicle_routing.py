"""Vans leave a depot, deliver to every customer, and return. Which routes are the shortest?"""

from itertools import permutations
from math import dist

import fzn_hcsp as hcsp

VANS, CAPACITY = 3, 20
# Where each place is, and what it has ordered. Place 0 is the depot.
PLACES = [
    ((50, 50), 0),
    ((12, 80), 6),
    ((25, 62), 3),
    ((38, 91), 5),
    ((70, 85), 7),
    ((88, 64), 4),
    ((93, 30), 6),
    ((72, 12), 5),
    ((45, 20), 3),
    ((20, 15), 8),
    ((8, 41), 4),
]


def distance(a: int, b: int) -> int:
    return round(dist(PLACES[a][0], PLACES[b][0]))


def main() -> None:
    model = hcsp.Model()
    drives = {(a, b): model.bool_var(f"{a} to {b}") for a, b in permutations(range(len(PLACES)), 2)}
    model.add(hcsp.multiple_circuit([(*arc, taken) for arc, taken in drives.items()], VANS))

    # What a van has delivered by the time that it leaves each place.
    delivered = [model.int_var(order, CAPACITY) for _, order in PLACES]
    for (a, b), taken in drives.items():
        if a and b:
            model.add(taken.implies(delivered[b] >= delivered[a] + PLACES[b][1]))
    model.minimize(sum(distance(*arc) * taken for arc, taken in drives.items()))

    result = hcsp.Solver(model).solve()
    print(f"{result.status.name}, with a length of {result.objective}")
    arcs = [arc for arc, is_taken in result.value(drives).items() if is_taken]
    following = dict(arcs)
    for route in ([a, b] for a, b in arcs if a == 0):
        while route[-1] != 0:
            route.append(following[route[-1]])
        print(f"{' -> '.join(map(str, route))}, carrying {sum(PLACES[p][1] for p in route)}")


if __name__ == "__main__":
    main()
