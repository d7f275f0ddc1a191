"""Decompositions, by NumPy and where NumPy's routines do not converge."""

import numpy as np
import pytest

import ucp_opt as ucp
from ucp_opt.base.algebra import eigen, least_squares, pseudo_inverse, svd

FLAT = np.outer([1.0, 2.0, 2.0], [3.0, 4.0])  # of rank 1, with factors of length 3 and 5


@pytest.fixture(autouse=True, params=["converges", "fails"])
def lapack(request, monkeypatch):
    def fail(*_, **__):
        raise np.linalg.LinAlgError("did not converge")

    if request.param == "fails":
        for name in ("svd", "eigh", "lstsq", "pinv", "matrix_rank"):
            monkeypatch.setattr(np.linalg, name, fail)


def test_svd():
    left, lengths, right = svd(FLAT)
    assert lengths == pytest.approx([15, 0])
    assert left * lengths @ right == pytest.approx(FLAT)


def test_eigen():
    values, vectors = eigen(FLAT.T @ FLAT)
    assert values == pytest.approx([0, 225])
    assert np.abs(vectors[:, 1]) == pytest.approx([0.6, 0.8])


def test_least_squares_takes_the_shortest_fit():
    assert least_squares(FLAT, np.array([25.0, 50.0, 50.0])) == pytest.approx([3, 4])
    assert least_squares(np.diag([1, 1e-9]), np.ones(2), cutoff=1e-8) == pytest.approx([1, 0])


def test_pseudo_inverse():
    assert pseudo_inverse(FLAT) == pytest.approx(FLAT.T / 225)


@pytest.mark.parametrize("mistakes", ["none", "typical"])
def test_an_interview_finds_a_question(examples, mistakes):
    model = ucp.RegretModel(ucp.load(examples / "flats.yaml"), mistakes=mistakes)
    assert ucp.Interview(model).next_question()
