"""The quadratures of a reduction, each in the variable in which it has the best form."""
