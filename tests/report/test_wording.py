import pytest

from ucp_opt.report.wording import in_words, with_open_limit


@pytest.mark.parametrize(
    ("statement", "sentence"),
    [
        ("0.4 >= 2 * pi(a)", "the weight of a is at most 20%."),
        ("pi(a | b=x) == 0.5", "the weight of a (when b is “x”) is exactly 50%."),
        ("2 * pi(a) >= 3 * pi(b)", "the weight of a is at least 1.5 times the weight of b."),
        ("pi(a) >= pi(b) + 0.1", "the weight of a exceeds the weight of b by at least 10%."),
        ("ev(x) <= ev(y)", "y is at least as good as x."),
        ("ev(x) + 0.3 <= ev(y)", "y beats x by at least 30%."),
        ("ev(x) - ev(y) <= 0.3", "x beats y by at most 30%."),
        ("0.1 <= ev(x) <= 0.2", "x is worth at least 10%, and x is worth at most 20%."),
        (
            "u(best, a=x) >= u(best) - 0.5",
            "having a at “x”, with all else ideal, costs at most 50%.",
        ),
        (
            "0.7 * u(best) + 0.3 * u(worst) >= ev(x)",
            "x is no better than a gamble between the best outcome (chance 70%) and the worst "
            "outcome.",
        ),
        (
            "u(a=x, b=z) >= u(a=y, b=z)",
            "the outcome with a at “x” is at least as good as the outcome with a at “y”, with all "
            "else as below.",
        ),
        ("ev(x) >= 0.7 * ev(y) + 0.7 * ev(z)", ""),
        ("2 * ev(x) >= ev(y)", ""),
        ("pi(a) + pi(b) <= 0.5", ""),
        ("pi(a) - pi(a) <= 1", ""),
        ("pi[a]  <=  0.4", ""),
    ],
)
def test_statements_in_words(statement, sentence):
    assert in_words(statement, normalized=True) == sentence


def test_an_open_limit_keeps_the_direction_of_its_axis():
    assert with_open_limit("-ev(y) + ev(x) <= 0") == "x beats y by at most the limit."
    assert with_open_limit("-pi(a) <= 0") == ""
