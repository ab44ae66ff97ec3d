"""The hints of ``dsolve``, and the only code that touches SymPy's internals."""
