"""Finds the rule that restates a constraint, in whichever of its forms a file calls it."""

from fzn_hcsp.formats import element_rules, legacy_rules, set_rules
from fzn_hcsp.formats.operands import TRUE
from fzn_hcsp.formats.rewriting import Rewriter, Rule, negation

PLAIN = set_rules.PLAIN | element_rules.PLAIN | legacy_rules.PLAIN
REIFIABLE = set_rules.REIFIABLE | legacy_rules.REIFIABLE


def rule_for(name: str) -> Rule | None:
    name = name.removeprefix("fzn_")
    if name in PLAIN:
        return PLAIN[name]
    if name in REIFIABLE:
        return _unconditional(REIFIABLE[name])
    stem, _, form = name.rpartition("_")
    if stem not in REIFIABLE or form not in ("reif", "imp"):
        return None
    reified = Rule(f"{REIFIABLE[stem].signature}, var bool", REIFIABLE[stem].apply)
    return reified if form == "reif" else _implied(reified)


def _unconditional(rule: Rule) -> Rule:
    return Rule(rule.signature, lambda out, *arguments: rule.apply(out, *arguments, TRUE))


def _implied(reified: Rule) -> Rule:
    def restate(out: Rewriter, *arguments: int) -> None:
        holds = out.new_boolean()
        reified.apply(out, *arguments[:-1], holds)
        out.clause(negation(arguments[-1]), holds)

    return Rule(reified.signature, restate)
