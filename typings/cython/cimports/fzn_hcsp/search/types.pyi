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

@dataclass
class Branch:
    first: int
    end: int
    selector: int

@dataclass
class Group:
    first: int
    end: int
    selection: int
    current: int

class Outcome:
    PAUSED: int
    SOLVED: int
    REFUTED: int
    EXHAUSTED: int

class Pick:
    SCATTERED: int
    ADJACENT: int
    CLOSE_IN_VALUE: int
    EQUAL_IN_VALUE: int
    CONNECTED: int
    COSTLY: int

class Keep:
    VALUES: int
    ORDER: int

@dataclass
class Arm:
    pick: int
    keep: int
    is_soft: bool
    share: float
    step: float
    gain: float
    cost: float

@dataclass
class Ranked:
    key: int
    number: int

def random_below(state: int, limit: int) -> int: ...
