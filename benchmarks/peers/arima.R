# R's own ARIMA likelihood, the compiled routine that arima() calls, on an ARMA model in companion form.
# The folder of arrays is the one argument, as for exchange.py.

path <- function(name) file.path(commandArgs(trailingOnly = TRUE)[1], name)
read <- function(name) readBin(path(paste0(name, ".in")), "double", file.size(path(paste0(name, ".in"))) / 8)
write <- function(name, values) writeBin(as.double(values), path(paste0(name, ".out")))

values <- read("values")
values[is.nan(values)] <- NA
states <- length(read("mean"))

# The first column of T holds the AR coefficients, and that of Q holds 1 and the MA coefficients.
model <- makeARIMA(read("transition")[1:states], read("processCovariance")[2:states], numeric())
start <- matrix(read("covariance"), states)

log_likelihood <- function() {
  # The routine overwrites the state, so each call gets a copy.
  model$a <- numeric(states)
  model$Pn <- start + 0
  sums <- .Call(stats:::C_ARIMA_Like, values, model, 0L, FALSE)
  -0.5 * (sums[1] + sums[2] + sums[3] * log(2 * pi))
}

calls <- 20
seconds <- replicate(10, {
  began <- Sys.time()
  for (call in 1:calls) log_likelihood()
  as.double(Sys.time() - began, units = "secs") / calls
})
write("logLikelihood", log_likelihood())
write("likelihoodSeconds", min(seconds))
