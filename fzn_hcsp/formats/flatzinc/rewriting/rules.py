"""Finds the rule that restates a constraint, in whichever of its forms a file calls it."""

from fzn_hcsp.formats.flatzinc.rewriting import element_rules, legacy_rules, set_rules
from fzn_hcsp.formats.flatzinc.rewriting.operands import TRUE
from fzn_hcsp.formats.flatzinc.rewriting.rewriter import Rewriter, RewriteRule, negation

PLAIN = set_rules.PLAIN | element_rules.PLAIN | legacy_rules.PLAIN
REIFIABLE = set_rules.REIFIABLE | legacy_rules.REIFIABLE


def rule_for(name: str) -> RewriteRule | None:
    return rule_among(name.removeprefix("fzn_"), PLAIN, REIFIABLE)


def rule_among(
    name: str, plain: dict[str, RewriteRule], reifiable: dict[str, RewriteRule]
) -> RewriteRule | None:
    """A reifiable rule takes a control after the arguments in its signature."""
    if name in plain:
        return plain[name]
    if name in reifiable:
        return _unconditional(reifiable[name])
    stem, _, form = name.rpartition("_")
    if stem not in reifiable or form not in ("reif", "imp"):
        return None
    reified = RewriteRule(f"{reifiable[stem].signature}, var bool", reifiable[stem].apply)
    return reified if form == "reif" else _implied(reified)


def _unconditional(rule: RewriteRule) -> RewriteRule:
    return RewriteRule(rule.signature, lambda out, *arguments: rule.apply(out, *arguments, TRUE))


def _implied(reified: RewriteRule) -> RewriteRule:
    def restate(out: Rewriter, *arguments: int) -> None:
        holds = out.new_boolean()
        reified.apply(out, *arguments[:-1], holds)
        out.clause(negation(arguments[-1]), holds)

    return RewriteRule(reified.signature, restate)
