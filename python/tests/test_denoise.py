import cvxpy as cp
import numpy as np
import pytest

import saddle


def test_images():
    step = np.array([[0, 0.1, 1, 0.9]])
    np.testing.assert_allclose(saddle.denoise(step, 10, tol=1e-10), [[0.1, 0.1, 0.9, 0.9]], atol=1e-4)
    colour = np.random.default_rng(0).integers(0, 256, (9, 14, 3), np.uint8)
    got = saddle.denoise(colour, 8, tol=1e-10)
    np.testing.assert_allclose(got[:, :, 1], saddle.denoise(colour[:, :, 1] / 255, 8, tol=1e-10), atol=1e-4)
    with pytest.warns(RuntimeWarning, match="iteration_limit"):
        saddle.denoise(colour, 8, max_iters=1)


@pytest.mark.filterwarnings("error")
def test_a_signal_is_clipped_only_with_a_warning():
    signal = np.array([-1, -0.9, 1, 0.9])
    np.testing.assert_allclose(saddle.denoise(signal, 10, nonnegative=False), [-0.9, -0.9, 0.9, 0.9], atol=1e-3)
    with pytest.warns(UserWarning, match="2 negative values are clipped"):
        np.testing.assert_allclose(saddle.denoise(signal, 10), [0, 0, 0.9, 0.9], atol=1e-3)


@pytest.mark.parametrize("isotropic", [False, True])
def test_a_volume_agrees_with_cvxpy(isotropic):
    volume = np.random.default_rng(0).random((4, 3, 5, 2))
    d, x = volume[..., 1], cp.Variable(60)
    basis = np.eye(60).reshape(*d.shape, 60)
    differences = cp.vstack([np.diff(basis, axis=a, append=basis.take([-1], a)).reshape(60, 60) @ x for a in range(3)])
    variation = cp.sum(cp.norm(differences, 2 if isotropic else 1, axis=0))
    cp.Problem(cp.Minimize(10 * cp.sum_squares(x - d.ravel()) + variation)).solve("CLARABEL")
    for got in (saddle.denoise(given, 20, isotropic=isotropic, volume=True, tol=1e-9) for given in (d, volume)):
        np.testing.assert_allclose(got.reshape(60, -1)[:, -1], x.value, atol=1e-3)
