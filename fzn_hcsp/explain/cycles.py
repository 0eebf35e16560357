"""Recognises a conflict whose constraints form one cycle."""

from fzn_hcsp.explain.problem import Problem


def cycle_of(problem: Problem, groups: frozenset[int]) -> list[int]:
    """The variables round it, if each constraint shares two and no variable is in three."""
    holders = {x: on for x, on in problem.only(groups).groups_on().items() if len(on) > 1}
    links = {group: [x for x in problem.scopes[group] if x in holders] for group in groups}
    if not groups or any(len(two) != 2 for two in [*links.values(), *holders.values()]):
        return []
    group = min(groups)
    path = [links[group][0]]
    while (x := next(y for y in links[group] if y != path[-1])) != path[0]:
        path.append(x)
        group = next(other for other in holders[x] if other != group)
    return path if len(path) == len(groups) else []
