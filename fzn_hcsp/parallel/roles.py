"""How the searches of a team differ."""

from fzn_hcsp.model.settings import Settings

# What each worker changes, in turn. None changes how the model is posted, so clauses carry over.
_ROLES: tuple[dict[str, object], ...] = (
    {"ignores_annotation": True, "learning": "clauses", "restart_scale": 50},
    {"restart_scale": 300, "optimise_with": "neighbourhoods"},
    {"ignores_annotation": True, "optimise_with": "cores", "restart_scale": 20},
    {"learning": "clauses", "optimise_with": "neighbourhoods"},
    {"ignores_annotation": True, "restart_scale": 500, "optimise_with": "steps"},
)


def settings_of_leader(settings: Settings) -> Settings:
    """The user's own, but that cores, and at first neighbourhoods, are left to the workers."""
    if settings.optimise_with != "all":
        return settings
    return settings.changed(optimise_with="neighbourhoods", solo_rounds=6 * settings.solo_rounds)


def settings_of_worker(settings: Settings, number: int) -> Settings:
    """Workers count from 1. They search freely, but by no means that the user has ruled out."""
    role = dict(_ROLES[(number - 1) % len(_ROLES)])
    if settings.optimise_with != "all":
        role.pop("optimise_with", None)
    if settings.lp == "auto" and number % 2:
        role["lp"] = "off"
    return settings.changed(free_search=True, seed=(settings.seed + number) % 2**64, **role)
