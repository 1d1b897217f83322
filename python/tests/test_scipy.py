"""SciPy's own tests of linprog, run on ours."""

from typing import ClassVar

import numpy as np
import pytest
import scipy.optimize
from scipy.optimize.tests import test_linprog as suite

import saddle

SKIPPED = {
    "test_integrality_without_highs": "expects integrality to be dropped unasked",
    "test_cyclic_bland": "allows 100 iterations, which it takes to be pivots",
}
# These run without presolve only.
COUNTS_ON_PRESOLVE = {
    "test_bounds_fixed",
    "test_empty_constraint_2",
    "test_infeasible_inequality_bounds",
    "test_singleton_row_eq_1",
    "test_singleton_row_ub_1",
    "test_zero_row_3",
    "test_zero_row_4",
}


class TestCommon(suite.LinprogCommonTests):
    method = "highs"  # selects what the suite expects of a modern solver
    options: ClassVar = {}

    @pytest.fixture(autouse=True)
    def use_saddle(self, monkeypatch, request):
        if reason := SKIPPED.get(request.function.__name__):
            pytest.skip(reason)
        if request.function.__name__ in COUNTS_ON_PRESOLVE and not self.options:
            pytest.skip("expects presolve to answer in no iteration, and saddle does not presolve a tiny model")
        monkeypatch.setattr(suite, "linprog", saddle.linprog)


class TestCommonWithoutPresolve(TestCommon):
    options: ClassVar = {"presolve": False}


@pytest.mark.parametrize("seed", range(10))
def test_marginals_match_highs(seed):
    c, A_ub, b_ub, A_eq, b_eq, bounds = suite.very_random_gen(seed)
    ours, theirs = (f(c, A_ub, b_ub, A_eq, b_eq, bounds) for f in (saddle.linprog, scipy.optimize.linprog))
    assert ours.status == theirs.status
    for key in ("ineqlin", "eqlin", "lower", "upper") if theirs.success else ():
        np.testing.assert_allclose(ours[key].marginals, theirs[key].marginals, atol=1e-7)
        np.testing.assert_allclose(ours[key].residual, theirs[key].residual, atol=1e-7)


def test_integers_are_refused_unless_relaxed():
    problem = {"c": [-1, -1], "bounds": (0, 1.5), "integrality": [0, 1]}
    with pytest.raises(ValueError, match=r"x\[1\] is not continuous"):
        saddle.linprog(**problem)
    assert saddle.linprog(**problem, options={"relax": True}).fun == -3


@pytest.mark.parametrize("problem", [{"bounds": [(0, 1e30)]}, {"A_ub": [[1]], "b_ub": [1e20]}, {"bounds": [(0, 1e19)]}])
def test_huge_bounds_mean_what_they_do_in_scipy(problem):
    assert saddle.linprog([-1], **problem).status == scipy.optimize.linprog([-1], **problem).status


@pytest.mark.parametrize("limit", ["maxiter", "time_limit"])
def test_a_limit_of_0_is_reached(limit):
    rng = np.random.default_rng(0)
    assert saddle.linprog(-np.ones(30), rng.random((20, 30)), np.ones(20), options={limit: 0}).status == 1
