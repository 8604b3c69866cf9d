"""A program written against the release's helpers computes what it did then.

The signatures are checked elsewhere. This calls the helpers that are now adapters or
aliases, by their released paths and keywords. The release itself computed program.json.
"""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
from interface import RELEASED
from numpy.testing import assert_allclose

import sigmar
from sigmar.estimation import (
    acceleration,
    adaptation,
    determinant,
    joint,
    methods,
    noise,
    qmle,
    shrinkage,
    terms,
    tuning,
)
from sigmar.estimation.moments import second_moments
from sigmar.estimation.newton import newton

DESIGN = sigmar.random_design(2, 4, star_lags=1, seed=0)
W = DESIGN.W
X = sigmar.simulate(DESIGN, 200, seed=0)
Z = np.sin(np.arange(200.0))[:, None]
STRUCTURE = terms.Structure(star_lags=1)
H = shrinkage.Strengths(2, 3, 5, 7)


def one_sweep_by_steps():
    problem = joint.Problem(second_moments(X), W, "separable", STRUCTURE)
    blocks = terms.as_blocks(DESIGN)
    Sigma = problem.noise_of(blocks, problem.terms.Phi(blocks))
    Omega = problem.precisions(Sigma)
    C, _ = joint.update_C(problem, blocks, Omega, H.C)
    zx = problem.filtered(C) - blocks.S @ problem.moments.xx
    A, _ = joint.update_A(problem, blocks.B, zx, Omega, H)
    B, variances = joint.update_B(problem, A, zx, Omega, H)
    swept = joint.sweep(problem, blocks, H, tune=True)
    scalars = [problem.misfit(Sigma, C), problem.reach(C, C), problem.rough]
    return [A, B, C, variances, problem.mixed(B), swept.strengths, scalars]


def the_path_by_steps():
    moments = second_moments(X)
    scales = tuning.Scales.of(moments, 3 * W, "diagonal")
    problem = scales.problem(moments, 3 * W, "diagonal", STRUCTURE)
    base = joint.fit_base(problem, None)
    assert isinstance(base, joint.Base)
    base = replace(base, strengths=H)
    settings = tuning.Settings(criterion="bic", structure=STRUCTURE)
    path = tuning.trace_path(problem, base, tuning.GRID, settings=settings, stop=True)
    fit = tuning.finish(problem, base, scales, settings)
    bics = [step.row["bic"] for step in path]
    return [scales.network, bics, fit.parameters.Pi, fit.strengths, fit.peaks[0][1]]


def the_adaptive_estimator():
    moments = second_moments(X, exog=Z)
    settings = tuning.Settings(strengths=H)
    fit, state = adaptation.fit_adaptive(
        X, moments, W, settings, drift=0.01, tails=5, exog=Z
    )
    filtered = adaptation.filtered_moments(X, 0.01, state.variances, True, Z)
    again = tuning.fit_joint(filtered, W, settings)
    misfit = adaptation.LevelFilter(0.01, state.variances).misfit(X[1:, 0])
    return [fit.parameters.exog, again.parameters.Pi, misfit, moments.spare]


def results_from_options():
    moments = second_moments(X)
    found = []
    for method in ("joint", "qmle", "bc"):
        options = methods.check_options(method, lam=0.5, max_iter=3000)
        estimate = methods.estimate(X, moments, W, options)
        panel = sigmar.Panel(X)
        fit = sigmar.SIGMARResults(
            "mine", panel, sigmar.Network(W), moments, options, estimate
        )
        found += [
            fit.loglik,
            fit.bootstrap(lambda replicate: replicate.C, replications=2),
            methods.refit(W, options, True, X[:150]).C,
            len(estimate.doubts),
            options.settings.max_iter,
        ]
    return found


def the_first_step_by_newton():
    f = qmle.ConcentratedLikelihood(second_moments(X).unrestricted[1], W)
    end = newton(f, f.derivatives, np.zeros(4), reach=f.room)
    both = determinant.Determinant(np.hstack([W, W.T]))
    C = np.hstack([DESIGN.C, DESIGN.C]) / 2
    steps = [f.reach(end.x, end.x), both.reach(C, C), both.room(C, C)]
    return [end.x, qmle.first_step(second_moments(X), W).C, steps, both(C)]


def the_plain_forms():
    blocks = acceleration.Blocks(DESIGN.A, DESIGN.B, DESIGN.C, DESIGN.S)
    doubled = acceleration.Blocks(*(2 * block for block in blocks))
    R = np.einsum("tai,tbi->iab", X, X) / len(X)
    curvatures = np.tile(np.eye(4) + W @ W.T, (4, 1, 1))
    return [
        acceleration.extrapolate([blocks, doubled], [np.ones(2), -np.arange(2.0)]).A,
        shrinkage.shrinkage_penalty(blocks, W, H),
        *shrinkage.solve_rows(curvatures, DESIGN.B, W, H.of_B(4)),
        *(noise.fit_noise(R, name) for name in noise.NOISES),
        *(noise.noise_size(name, 2, 4) for name in noise.NOISES),
    ]


PROGRAMS = [
    one_sweep_by_steps,
    the_path_by_steps,
    the_adaptive_estimator,
    results_from_options,
    the_first_step_by_newton,
    the_plain_forms,
]


@pytest.mark.parametrize("program", PROGRAMS)
def test_it_computes_what_the_release_did(program):
    released = json.loads((RELEASED / "program.json").read_text())[program.__name__]
    for now, then in zip(program(), released, strict=True):
        assert_allclose(now, then, rtol=1e-5, atol=1e-7)


def test_released_classes_and_functions_can_be_sent_to_workers():
    base = joint.Base(terms.as_blocks(DESIGN), strengths=H, peaks=[])
    assert pickle.loads(pickle.dumps(base)).strengths == H
    assert pickle.loads(pickle.dumps(newton)) is newton


def test_a_star_import_brings_the_names_that_have_moved():
    namespace = {}
    exec(
        "from sigmar.process import *; from sigmar.estimation.joint import *", namespace
    )
    assert namespace["Parameters"] is sigmar.Parameters
    assert namespace["fit_base"] is joint.fit_base
