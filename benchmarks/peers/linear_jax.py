"""A jitted JAX scan on one core: the filter, Durbin and Koopman's smoother, and the gradient in reverse mode."""

import os
from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.scipy.linalg import solve_triangular

import exchange
import linear_case as case

# Stands in for a diffuse start, which a scan of fixed shape cannot have.
LARGE_VARIANCE = 1e7

# Up to this many independent values are faster one at a time than through a Cholesky factor.
MOST_SCALAR_UPDATES = 4

Matrices = dict[str, Any]

# XLA sizes its thread pool by the cores that it may use, when it first computes.
os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
jax.config.update("jax_enable_x64", True)


def update(model: Matrices, a: Any, p: Any, y: Any, seen: Any) -> tuple[Any, Any, Any, list[Any]]:
    """The filtered a and P, the row's term, and for each update F^-1/2 times v, Z and Z P."""
    term = -0.5 * jnp.log(2 * jnp.pi) * seen.sum()
    scalar = not case.correlated and case.series <= MOST_SCALAR_UPDATES
    whitened = []
    for rows in [slice(i, i + 1) for i in range(case.series)] if scalar else [slice(None)]:
        z = model["Z"][rows] * seen[rows, None]
        zp = z @ p
        f = zp @ z.T + model["H"][rows, rows] * jnp.outer(seen[rows], seen[rows]) + jnp.diag(1 - seen[rows])
        root = jnp.sqrt(f) if scalar else jnp.linalg.cholesky(f)
        e, w, k = (
            x / root[0, 0] if scalar else solve_triangular(root, x, lower=True) for x in (y[rows] - z @ a, z, zp)
        )
        a, p = a + k.T @ e, p - k.T @ k
        term -= jnp.log(jnp.diag(root)).sum() + 0.5 * e @ e
        whitened.append((e, w, k))
    return a, p, term, whitened


def forward(model: Matrices, values: Any, keep: bool) -> Any:
    def step(state: Any, row: Any) -> Any:
        a, p, term, whitened = update(model, state[0], state[1], *row)
        t = model["T"]
        return (t @ a, t @ p @ t.T + model["Q"], state[2] + term), ((a, p, whitened) if keep else None)

    covariance = LARGE_VARIANCE * np.eye(case.states) if case.diffuse else case.covariance
    seen = 1.0 - jnp.isnan(values)
    return jax.lax.scan(step, (case.mean, covariance, 0.0), (jnp.nan_to_num(values), seen))


def log_likelihood(free: Matrices, fixed: Matrices, values: Any) -> Any:
    return forward(free | fixed, values, False)[0][2] + case.diffuse * 0.5 * case.states * np.log(LARGE_VARIANCE)


def smooth(model: Matrices, values: Any) -> Any:
    def step(later: Any, filtered: Any) -> Any:
        (r, n), (a, p, whitened) = later, filtered
        moments = a + p @ r, jnp.diag(p) - ((p @ n) * p).sum(axis=1)
        for e, w, k in reversed(whitened):
            r = r + w.T @ (e - k @ r)
            n = n - (n @ k.T) @ w
            n = n + w.T @ (w - k @ n)
        return (model["T"].T @ r, model["T"].T @ n @ model["T"]), moments

    last = np.zeros(case.states), np.zeros((case.states, case.states))
    return jax.lax.scan(step, last, forward(model, values, True)[1], reverse=True)[1]


def timed(name: str, function: Callable[..., Any], *arguments: Any) -> Any:
    compiled = jax.jit(function).lower(*arguments).compile()
    exchange.write(f"{name}Seconds", exchange.best_seconds(lambda: jax.block_until_ready(compiled(*arguments))))
    return compiled(*arguments)


model = jax.device_put({"T": case.transition, "Q": case.process_covariance, "Z": case.loadings, "H": case.noise})
names = "QH" + "T" * exchange.read_integer("freeTransition") + "Z" * exchange.read_integer("freeLoadings")
free = {name: model[name] for name in model if name in names}
fixed = {name: model[name] for name in model if name not in names}
values = jax.device_put(case.values)

exchange.write("logLikelihood", timed("likelihood", log_likelihood, free, fixed, values))
noise_gradient = timed("gradient", jax.value_and_grad(log_likelihood), free, fixed, values)[1]["H"]
exchange.write("noiseGradient", (noise_gradient + noise_gradient.T) / 2 if case.correlated else np.diag(noise_gradient))

# While the large variance lasts it leaves P - P N P no digits, so only the later rows are compared.
means, variances = timed("smooth", smooth, model, values)
first = 3 * case.states if case.diffuse else 0
exchange.write("means", means[first:])
exchange.write("variances", variances[first:])
