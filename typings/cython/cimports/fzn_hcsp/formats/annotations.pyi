from fzn_hcsp.formats.annotations import Annotations as Annotations

class Role:
    UNSEEN: int
    IGNORED: int
    OUTPUT_VAR: int
    OUTPUT_ARRAY: int
    VALUE_HINT: int
    BOUNDS_HINT: int
    DOMAIN_HINT: int
