from derivations import Derivation, Eq
from derivations.checking.decide import decide
from derivations.models import options


def test_closed_forms_follow_from_payoffs_at_any_maturity():
    d = Derivation("Options")
    S, K, sigma, T = d.symbols("S K sigma T", "(0, oo)")
    r, z = d.symbols("r z")
    call, put = options.call(S, K, r, sigma, T), options.put(S, K, r, sigma, T)
    derived = (
        d.derive(options.call_by_payoff(S, K, r, sigma, z, T)),
        d.derive(options.put_by_payoff(S, K, r, sigma, z, T)),
    )
    claims = (
        d.claim("right", Eq(derived[0], call) & Eq(derived[1], put)),
        d.claim("swapped", Eq(derived[0], put)),
    )
    assert [decide(claim.assertion.problem(), 10).verdict for claim in claims] == ["proved", "refuted"]
