from dataclasses import dataclass

class Selection:
    INPUT_ORDER: int
    FIRST_FAIL: int
    ANTI_FIRST_FAIL: int
    SMALLEST: int
    LARGEST: int
    OCCURRENCE: int
    MOST_CONSTRAINED: int
    MAX_REGRET: int
    DOM_W_DEG: int
    IMPACT: int

class Choice:
    MIN: int
    MAX: int
    MIDDLE: int
    MEDIAN: int
    RANDOM: int
    SPLIT: int
    REVERSE_SPLIT: int
    SPLIT_RANDOM: int
    INTERVAL: int
    NOT_MIN: int
    NOT_MAX: int
    NOT_MEDIAN: int
    NOT_RANDOM: int

@dataclass
class Stage:
    end: int
    selection: int
    choice: int

def random_below(state: int, limit: int) -> int: ...
