"""The linear model and the data that LinearPeers sends."""

import numpy as np

import exchange

mean = exchange.read("mean")
states = len(mean)
covariance = exchange.read_matrix("covariance", states)
diffuse = bool(exchange.read_integer("diffuse"))
transition = exchange.read_matrix("transition", states)
process_covariance = exchange.read_matrix("processCovariance", states)
loadings = exchange.read("loadings").reshape((-1, states), order="F")
series = len(loadings)
correlated = len(exchange.read("noise")) > series
noise = exchange.read_matrix("noise", series) if correlated else np.diag(exchange.read("noise"))
values = exchange.read("values").reshape(-1, series)
