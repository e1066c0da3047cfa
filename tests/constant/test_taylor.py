"""The parts of a Taylor step and of its error bound, each against its plain meaning."""

from dataclasses import replace

import numpy as np
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from so3lib import normalizer
from so3lib.constant import taylor
from so3lib.constant.pfaffian import pfaffian_matrices
from so3lib.geometry import VERTICES

START, END = np.array([5.0, 3, 1]), np.array([4.0, 2.5, -0.5])
TO_G = np.vstack([np.ones(4), VERTICES.T])  # G = (c, ∇c) from y


def unscaled(state):
    return state.y * np.exp(state.log_scale)


def test_the_steps_solve_the_papers_system_from_any_initial_value():
    def slope(t, g):
        return (END - START) @ (pfaffian_matrices(START + t * (END - START)) @ g)

    y = np.array([0.3, -0.2, 0.1, 0.4])
    expected = solve_ivp(slope, (0, 1), TO_G @ y, method="DOP853", rtol=1e-12, atol=1e-14).y[:, -1]
    state = taylor.carry(taylor.Carried(START, y, 0.0, np.zeros((4, 4))), END)
    assert_allclose(TO_G @ unscaled(state), expected, rtol=1e-8)


def test_the_error_factor_follows_an_error_put_in_at_the_start():
    exact, error = taylor.along_ray(START), np.array([1e-5, -2e-5, 0, 3e-5])
    wrong = replace(exact, y=exact.y + error, error_factor=np.vstack([error, np.zeros((3, 4))]))
    exact, wrong = taylor.carry(exact, END), taylor.carry(wrong, END)
    carried = unscaled(wrong) - unscaled(exact)
    factor = wrong.error_factor * np.exp(wrong.log_scale)
    assert_allclose(factor.T @ factor, np.outer(carried, carried), rtol=1e-6)


def test_the_bound_holds_when_the_errors_of_many_steps_all_point_one_way():
    exact, steps = taylor.along_ray(START), 99
    errors = np.full((4 * (steps + 1), 4), 1e-9)
    factor = np.linalg.qr(errors, mode="r")
    wrong = replace(exact, y=exact.y + errors.sum(axis=0), error_factor=factor, steps=steps)
    assert abs(wrong.log_c - exact.log_c) <= wrong.error


def test_the_bound_covers_the_term_that_is_left_out_on_a_wall():
    nodes = np.array([[2, 2, 1], [2.01, 2, 1]])
    state = taylor.walk_to_end(taylor.along_ray(nodes[0]), nodes)
    assert 1e-6 < np.abs(state.grad - normalizer(nodes[1]).grad).max() <= state.error
