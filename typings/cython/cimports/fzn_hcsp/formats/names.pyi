from dataclasses import dataclass

from fzn_hcsp.formats.names import Names as Names

@dataclass
class Slot:
    hash: int
    name: int
