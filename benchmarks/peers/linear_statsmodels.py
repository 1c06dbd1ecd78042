"""statsmodels' filter and smoother on a linear model, each in the fastest of the modes that suit it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from statsmodels.tsa.statespace.kalman_smoother import SMOOTHER_STATE, SMOOTHER_STATE_COV, KalmanSmoother

import exchange
import linear_case as case


def build(mode: str) -> KalmanSmoother:
    """Q goes in as R D R' with D of Q's rank, and a stationary start is solved beforehand, as ours is."""
    variances, directions = np.linalg.eigh(case.process_covariance)
    kept = variances > 1e-14 * variances[-1]
    model = KalmanSmoother(case.series, case.states, int(kept.sum()))
    model.bind(np.ascontiguousarray(case.values))
    model["design"] = case.loadings
    model["obs_cov"] = case.noise
    model["transition"] = case.transition
    model["selection"] = directions[:, kept]
    model["state_cov"] = np.diag(variances[kept])
    if case.diffuse:
        model.initialize_diffuse()
    else:
        model.initialize_known(case.mean, case.covariance)
    model.filter_univariate = mode == "univariate"
    model.filter_collapsed = mode == "collapsed"
    model.filter_chandrasekhar = mode == "chandrasekhar"
    model.smoother_output = SMOOTHER_STATE | SMOOTHER_STATE_COV
    return model


def time_fastest(name: str, call: Callable[[KalmanSmoother], object], modes: list[str]) -> KalmanSmoother:
    models = [build(mode) for mode in modes]
    seconds = [exchange.best_seconds(partial(call, model)) for model in models]
    exchange.write(f"{name}Seconds", min(seconds))
    return models[seconds.index(min(seconds))]


def smooth(model: KalmanSmoother) -> Any:
    """The compiled passes alone: the public call spends longer than they do on copying its results."""
    model._filter()
    return model._smooth()


modes = ["conventional", "univariate"] + (["collapsed"] if case.series > case.states else [])
stationary = np.allclose(
    case.covariance, case.transition @ case.covariance @ case.transition.T + case.process_covariance
)
recursions = ["chandrasekhar"] if stationary and not np.isnan(case.values).any() else []
exchange.write("logLikelihood", time_fastest("likelihood", KalmanSmoother.loglike, modes + recursions).loglike())
smoothed = smooth(time_fastest("smooth", smooth, modes))
exchange.write("means", np.asarray(smoothed.smoothed_state).T)
exchange.write("variances", np.diagonal(np.asarray(smoothed.smoothed_state_cov)))
