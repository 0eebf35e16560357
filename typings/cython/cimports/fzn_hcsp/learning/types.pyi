from dataclasses import dataclass

@dataclass
class Node:
    lo: int
    hi: int
    var: int
    position: int

@dataclass
class Piece:
    lo: int
    hi: int
    next: int

@dataclass
class Learned:
    activity: float
    clause: int
    glue: int
