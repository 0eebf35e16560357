"""Two weeks of a ward's roster. The rules must hold; the wishes are soft, and have weights."""

import numpy as np

import fzn_hcsp as hcsp

NURSES = [f"nurse {number}" for number in range(1, 13)]
DAYS = 14  # from a Monday
SHIFTS = "ELN"  # early, late, night
EARLY, LATE, NIGHT = range(3)
NEEDED = np.array([3, 3, 2])  # on each shift of each day
MAX_DAYS_IN_A_ROW = 5
SATURDAYS = [5, 12]
# Six nurses ask for the tenth day off, and only four can have it.
DAYS_OFF = {0: [2, 3, 9], 1: [9], 3: [5, 6, 9], 4: [9, 10], 7: [0, 9], 8: [12, 13], 10: [9]}
REFUSAL, SPLIT_WEEKEND, UNFAIRNESS = 20, 4, 5  # weights
# How much each nurse minds each shift of each day.
COSTS = np.random.RandomState(1).randint(0, 10, (len(NURSES), DAYS, len(SHIFTS)))


def main() -> None:
    model = hcsp.Model()
    works = model.bool_array(COSTS.shape, "works")
    on_duty = works.sum(axis=2)

    model.add(works.sum(axis=0) == NEEDED, "cover")
    model.add(on_duty <= 1, "one shift a day")
    model.add(works[:, :-1, NIGHT] + works[:, 1:, EARLY] <= 1, "rest after a night")
    for first in range(DAYS - MAX_DAYS_IN_A_ROW):
        stretch = on_duty[:, first : first + MAX_DAYS_IN_A_ROW + 1]
        model.add(stretch.sum(axis=1) <= MAX_DAYS_IN_A_ROW, "days in a row")

    wishes = {}
    for n, nurse in enumerate(NURSES):
        for day in DAYS_OFF.get(n, []):
            wishes[f"{nurse} has day {day + 1} off"] = on_duty[n, day] == 0, REFUSAL
        for day in SATURDAYS:
            is_whole = on_duty[n, day] == on_duty[n, day + 1]
            wishes[f"{nurse} has days {day + 1} and {day + 2} alike"] = is_whole, SPLIT_WEEKEND
    for name, (wish, weight) in wishes.items():
        model.add(wish, name, weight=weight)

    loads = on_duty.sum(axis=1)
    model.minimize((COSTS * works).sum() + UNFAIRNESS * (loads.max() - loads.min()))

    result = hcsp.Solver(model).solve()
    print(f"{result.status.name}, at a cost of {result.objective}")
    for nurse, days in zip(NURSES, result.value(works), strict=True):
        print(f"{nurse:10}{''.join(SHIFTS[day.argmax()] if day.any() else '.' for day in days)}")
    for name, (wish, _) in wishes.items():
        if wish in result.violated:
            print(f"Not granted: {name}")


if __name__ == "__main__":
    main()
