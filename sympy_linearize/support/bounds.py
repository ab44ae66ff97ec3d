"""The bounds that several modules share, grouped by unit, each with its reason.

All but the last group are heuristics: they decide what is found and how it is written, and never whether it is right.
``Limits.effort`` scales the first two groups. A lesser or greater step of a search takes a multiple of its allowance.
"""

# Units of ``budget.spend``, each about a microsecond with FLINT. A search that needs more gives up.
MATCHING_WORK = 2e7  # Reading an equation, or testing it: every call of dsolve pays, ours to solve or not.
LINEAR_ODE_WORK = 2e6  # Each way to solve a linear equation, times the order, with which the operators grow.
CONNECTION_WORK = 4e6  # Each way to integrate a linear system, which may solve several linear equations.
SYMMETRY_WORK = 6e6  # Finding or decomposing one symmetry: the last resort for a simple algebra.
FOLIATION_WORK = 3e5  # The first try of a direction for t: another one is often far cheaper to integrate.
LEVEL_SET_WORK = 3e6  # Each way to the new unknowns on the level sets of t, so that the next gets its turn.
CURVE_WORK = 2e6  # Eliminating a parameter, since the curve is an answer already. Inverting the map gets thrice that.
FITTING_WORK = 3e6  # Solving for the constants where they are not linear: elimination may swell without end.
GUESS_WORK = 1e5  # Finding the lines that solve an equation: their conditions are short, or have no formula.
REDUCTION_WORK = 1.5e6  # The whole search for a way down to quadratures, which most equations do not have.
NONLOCAL_WORK = 6e6  # Finding a nonlocal map and solving by it, most of which is the linear solver's.
DARBOUX_WORK = 2e5  # The last way to solve a reduced equation of order 1, where most have no closed form.
SPARSE_WORK = 2e6  # Looking for shorter generators: those that are found already are a basis too.
FLOW_WORK = 3e6  # Each way to the flow or to an invariant of a vector field, so that the next gets its turn.

# Function calls inside SymPy, whose algorithms may not return.
FITTING_CALLS = 400_000  # ``limit`` or ``solve`` for data, which have no other way to be met.

# Unknown coefficients in an ansatz. Solving for them takes about the cube of their number.
FEW_TERMS = 24  # The first try for rational solutions, cheap enough to precede the systematic ways.
MANY_TERMS = 300  # The last try for a basis of rational solutions.
ANTIDERIVATIVE_TERMS = 600  # The numerator of an antiderivative, whose monomials multiply with each kernel.
PARTICULAR_TERMS = 80  # A particular solution: variation of parameters takes over.

# Terms of an element, as ``Element.size`` counts them.
LARGEST_TO_FACTOR = 400  # A longer result is not read by anyone, so it is printed multiplied out.
LARGEST_TO_INVERT = 24  # Clearing several roots from a denominator, to look for a shorter form, swells.
LONGEST_RELATION = 30  # A longer implicit equation reads worse than the parametric curve.
LONG_EQUATION = 150  # A longer determining equation is differentiated before it is solved, or it would swell.

# Nodes of an expression, as ``readable.length`` counts them.
LONGEST_RADICAND = 24  # A longer quadratic formula reads worse than the implicit equation.
LONGEST_TO_TIDY = 60  # Multiplying out a longer curve, nonlinear in its constants, does not shorten it.
LONGEST_TO_RESCALE = 400  # Each trial rescaling of a constant rebuilds the whole expression.

# Plain counts, of what the reason names.
LONGEST_INDEX = 100  # The denominator of an exponent up to which a power is a root, with its algebraic relation.
MOST_NUMERICAL_ROOTS = 6  # Roots of a transcendental condition that are tried, nearest first: they may never end.
LARGEST_GROWTH = 20  # The exponent beyond which a factor is kept out of sums and logarithms, for floats' sake.
DATA_DISTANCE = 1e-4  # A function that is smaller at the base point is zero at the data, which lie 1e-6 from it.
NEWTON_STEPS = 30  # Steps to a point of an implicit curve: a good guess needs seven, and a bad one is given up.
LARGEST_MULTIPLE = 12  # The k up to which exp(k*x) and sin(k*x) are written through exp(x) and sin(x), in degree k.
LONGEST_TEXT = 100_000  # Characters on the command line, so that a wrong file is refused at once.

# These bear on correctness: the gate and the zero test rest on them.
DIGITS = 130  # Decimal digits at the base point: half of them may cancel, and 1e-40 still differs from zero.
QUADRATURE_DIGITS = 20  # Decimal digits of numerical integrals in the gate, which may be nested.
FARTHEST_POINT = 10**6  # Where a curve that is followed to infinity has settled, in units of the start's distance.
CHECK_SAMPLES = 36  # Points at which a solution is tried: one with roots may hold in a small region only.
TRUSTED_RANGE = 10**9  # In the quick test of `classify_ode`: the largest number, and 1 over the smallest.
