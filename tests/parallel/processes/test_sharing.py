"""The searches of `-p`, taking turns in this process so that they share as much as they can."""

from contextlib import ExitStack, closing, suppress
from itertools import islice, pairwise

from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.parallel.processes import team
from fzn_hcsp.parallel.processes.channel import channel_pair
from fzn_hcsp.parallel.roles import settings_of_leader, settings_of_worker
from support import families, generators
from support.probing import in_any, in_engine, open_probe
from support.running import solve


class EndOfTurnError(Exception):
    pass


class Player(team.Teammate):
    def __init__(self, text, settings, channels):
        self.model = read_flatzinc(text.encode(), print)
        self.costs, self.is_done = [], False
        super().__init__(FlatSolver(self.model, settings), channels)

    def talk(self):
        super().talk()
        raise EndOfTurnError

    def take_turn(self):
        with suppress(EndOfTurnError):
            while not self.is_done:
                solution = self.solver.next_solution()
                self.is_done = solution is None or not self.model.direction
                if solution is not None:
                    self.costs.append(solution.value(self.model.objective) * self.model.direction)
            self.talk()


def leaders_costs(rng, problem):
    """One for each solution that the leader gives out."""
    settings = Settings(**generators.random_settings(rng, ["combine"]))
    eager = {"slice_work": rng.choice((3, 30, 300)), "restart_scale": 1}
    with ExitStack() as stack:
        pairs = [[stack.enter_context(closing(end)) for end in channel_pair()] for _ in range(3)]
        channels = [ours for ours, _ in pairs]
        players = [Player(problem.text, settings_of_leader(settings).changed(**eager), channels)]
        for number, (_, theirs) in zip(rng.sample(range(1, 6), 3), pairs, strict=True):
            role = settings_of_worker(settings, number).changed(**eager)
            players.append(Player(problem.text, role, [theirs]))
        while not players[0].is_done:
            rng.choice(players).take_turn()
    assert all(earlier > later for earlier, later in pairwise(players[0].costs))
    return players[0].costs


def test_small_problems_against_enumeration():
    for rng in generators.seeded("sharing", 60):
        problem = generators.mixed_problem(rng)
        generators.add_random_search(rng, problem)
        solutions = list(problem.solutions())
        assert bool(leaders_costs(rng, problem)) == bool(solutions), problem.text
        generators.add_objective(rng, problem)
        sign = 1 if problem.goal == "minimize" else -1
        costs = sorted(sign * values[problem.objective.index] for values in solutions)
        assert leaders_costs(rng, problem)[-1:] == costs[:1], problem.text


def test_problems_with_many_conflicts(monkeypatch):
    shared, tell = [], team.Teammate._tell
    monkeypatch.setattr(team.Teammate, "_tell", lambda *args: (shared.append(args[3]), tell(*args)))
    for rng in generators.seeded("sharing conflicts", 4):
        problem, _ = families.planted_formula(rng, 14, 220)
        generators.add_random_search(rng, problem)
        assert leaders_costs(rng, problem)
        generators.add_objective(rng, problem)
        best = solve(problem.text).objectives[-1]
        assert leaders_costs(rng, problem)[-1] == (best if problem.goal == "minimize" else -best)
        assert leaders_costs(rng, families.golomb_ruler(6))[-1] == 17
        assert not leaders_costs(rng, families.pigeons(6, 5))
    assert sum(map(bool, shared)) > 100


def clauses_in(packed):
    words = iter(memoryview(packed).cast("q"))
    for _fingerprint, _glue in zip(words, words, strict=True):
        yield [tuple(islice(words, 3)) for _ in range(next(words))]


def test_shared_clauses_are_implied_and_name_no_learned_term():
    shared = general = 0
    for rng in generators.seeded("shared clauses", 120):
        problem, planted = families.planted_comparisons(rng, size=14, clauses=70)
        point = in_engine(open_probe(problem), planted)
        model = read_flatzinc(problem.text.encode(), print)
        solver = FlatSolver(model, Settings())
        solver.share_clauses()
        for _ in range(40):  # assumptions make conflicts, and nothing learned rests on them
            numbers = rng.sample(model.outputs[:14], 3)
            solver.assume([(x.operands[0], 0, 11, rng.random() < 0.5) for x in numbers])
            solver.next_solution()
        for clause in clauses_in(solver.news()[2]):
            assert all(var >> 1 < len(point) for var, _, _ in clause), problem.text
            assert in_any(point, clause), problem.text
            shared += 1
        general += solver.statistics()["generalLearned"]
    assert shared > 500 and general > 200


def test_a_process_that_does_not_read_costs_no_memory_and_then_catches_up(monkeypatch):
    monkeypatch.setattr(team, "_MAX_BACKLOG", -1)
    text = families.golomb_ruler(5).text
    ours, theirs = channel_pair()
    with closing(ours), closing(theirs):
        player = Player(text, Settings(), [ours])
        while not player.is_done:
            player.take_turn()
        assert not ours.unsent and not theirs.receive()
        monkeypatch.undo()
        player.take_turn()
        [(solution, bound, _)] = theirs.receive()
    assert solution is not None and bound == 11
