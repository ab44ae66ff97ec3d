"""The fitter: from a general solution and data to the candidates that the gate then judges."""
