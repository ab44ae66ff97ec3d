"""The constants that bound work, grouped by unit, each with its reason.

``Limits.effort`` scales the first two groups. A lesser or greater step of a search takes a multiple of its allowance.
"""

# Units of ``budget.spend``, each about a microsecond with FLINT. A search that needs more gives up.
LARGEST_STEP = 2e7  # One operation cannot be interrupted, so a dearer one is not started.
MATCHING_WORK = 2e7  # Reading an equation, or testing it: every call of dsolve pays, ours to solve or not.
QUADRATURE_WORK = 4e5  # One Risch-Norman ansatz: a map takes many, and an Integral is still an answer.
FIRST_INTEGRAL_WORK = 1.5e6  # Each of five ways to a first integral, so that the later ones get their turn.
LINEAR_ODE_WORK = 2e6  # Each way to solve a linear equation, times the order, with which the operators grow.
CONNECTION_WORK = 4e6  # Each way to integrate a linear system, which may solve several linear equations.
JANET_WORK = 1e5  # A determining system, before a special case is asked whether it will collapse.
SYMMETRY_WORK = 6e6  # Finding or decomposing one symmetry: the last resort for a simple algebra.
FOLIATION_WORK = 3e5  # The first try of a direction for t: another one is often far cheaper to integrate.
PENCIL_WORK = 1e6  # Testing one family of curves at order 2, where there are many to test.
HARRISON_WORK = 2e6  # Harrison's system in one variable: its cyclic operator may swell.
LEVEL_SET_WORK = 3e6  # Each way to the new unknowns on the level sets of t, so that the next gets its turn.
CURVE_WORK = 2e6  # Eliminating a parameter, since the curve is an answer already. Inverting the map gets thrice that.
FITTING_WORK = 3e6  # Solving for the constants where they are not linear: elimination may swell without end.
GUESS_WORK = 1e5  # Finding the lines that solve an equation: their conditions are short, or have no formula.
TIDY_WORK = 1e5  # Looking for a shorter form of a solution with data: a result that takes more is no shorter.
ROOT_WORK = 2e4  # Looking for a perfect power under a root, which is rare.
REDUCTION_WORK = 1.5e6  # The whole search for a way down to quadratures, after which SymPy has its turn.
NONLOCAL_WORK = 6e6  # Finding a nonlocal map and solving by it, most of which is the linear solver's.
TIME_WORK = 4e5  # The equation for x after a Sundman map, which is separable or mostly has no closed form.
REDUCED_QUADRATURE_WORK = 1e5  # One ansatz in a reduction, where most integrals that take longer have no formula.
ALGEBRA_WORK = 6e5  # A symmetry algebra or its generators, for a reduction: short symmetries are found without them.
MULTIPLIER_WORK = 1e5  # Each kind of integrating factor: its system is short, or has no solution.
DARBOUX_WORK = 2e5  # The last way to solve a reduced equation of order 1, where most have no closed form.
GENERATOR_WORK = 4e7  # All ways to the generators together, on whose basis the structure constants wait.
SPARSE_WORK = 2e6  # Looking for shorter generators: those that are found already are a basis too.
FLOW_WORK = 3e6  # Each way to the flow or to an invariant of a vector field, so that the next gets its turn.
SYSTEM_WORK = 2e7  # Each way to solve a system of ordinary equations, which solves several scalar ones.
COMPARISON_WORK = 8e5  # Invariants under one groupoid: where they swell, another groupoid may succeed.
TARGET_WORK = (4e5, 8e6)  # Each target, in two rounds, so that a hard one does not hold up an easy one.
DICTIONARY_WORK = 8e6  # The whole dictionary, on the command line, where the verdict is waiting to be printed.
GAUGE_WORK = 1e7  # One gauge for the dictionary's data file, which is computed ahead of time.

# Function calls inside SymPy, whose algorithms may not return.
QUADRATURE_CALLS = 100_000  # ``manualintegrate`` is asked for table integrals only.
ROOTS_CALLS = 300_000  # ``roots`` of a symbolic characteristic polynomial: longer radicals would be unreadable.
FITTING_CALLS = 400_000  # ``limit`` or ``solve`` for data, which have no other way to be met.
PROMPT_CALLS = 1_500_000  # SymPy's own hints where we have an answer too: what it finds in about a second stands.
LINEAR_CALLS = 8_000_000  # SymPy on a linear equation, whose answers programs have always waited seconds for.
SERIES_CALLS = 24_000_000  # More for SymPy once it has chosen a power series, which is slow to tidy but ends.
FALLBACK_CALLS = 4_000_000  # SymPy's own hints after ours declined: seconds, after which our error says more.

# Unknown coefficients in an ansatz. Solving for them takes about the cube of their number.
FIRST_TERMS = 12  # The first round of a search for rational solutions. Each later one doubles it.
FEW_TERMS = 24  # The first try for rational solutions, cheap enough to precede the systematic ways.
MANY_TERMS = 300  # The last try for a basis of rational solutions.
SYMMETRY_TERMS = 400  # A rational symmetry: a longer one gives a foliation that is too long to integrate.
ANTIDERIVATIVE_TERMS = 600  # The numerator of an antiderivative, whose monomials multiply with each kernel.
PARTICULAR_TERMS = 80  # A particular solution: variation of parameters takes over.
HIGHEST_DEGREE = 60  # The polynomial in a hyperexponential solution, for which Fuchs' relation may give any degree.

# Terms of an element, as ``Element.size`` counts them.
LARGEST_TO_FACTOR = 400  # A longer result is not read by anyone, so it is printed multiplied out.
LARGEST_TO_INVERT = 24  # Clearing several roots from a denominator, to look for a shorter form, swells.
LARGEST_TO_SUBSTITUTE = 100  # Substituting from a longer linear equation swells more than a resultant does.
LARGEST_TO_ELIMINATE = 25  # The resultant of a longer curve is seldom short enough to be kept.
LARGEST_COMPOSITION = 10**6  # An element times a power of t, in the search for it as a function of t.
LARGEST_CURVE = 3000  # With the arguments of its functions. Writing out a longer solution takes seconds, and pages.
LONGEST_RELATION = 30  # A longer implicit equation reads worse than the parametric curve.
LONG_EQUATION = 150  # A longer determining equation is differentiated before it is solved, or it would swell.

# Nodes of an expression, as ``readable.length`` counts them.
LONGEST_RADICAND = 24  # A longer quadratic formula reads worse than the implicit equation.
LONGEST_ROOT = 40  # A longer radical, such as Cardano's of a general cubic, reads worse than the polynomial.
LONGEST_ENTRY = 40  # A longer transcendental number in the rows for data gives weights that take pages.
LONGEST_TO_TIDY = 60  # Multiplying out a longer curve, nonlinear in its constants, does not shorten it.
LONGEST_TO_RESCALE = 400  # Each trial rescaling of a constant rebuilds the whole expression.
LONGEST_TO_REPARAMETRIZE = 600  # Each trial parameter reads the whole curve anew.

# Plain counts, of what the reason names.
DIGITS = 130  # Decimal digits at the base point: half of them may cancel, and 1e-40 still differs from zero.
SPECIAL_DIGITS = 60  # Decimal digits of special functions in the gate, whose cost grows steeply with them.
ROOT_DIGITS = 40  # Decimal digits of the zeros of a cubic or quartic in an answer, which is rounded after the gate.
QUADRATURE_DIGITS = 20  # Decimal digits of numerical integrals in the gate, which may be nested.
LARGEST_ARGUMENT = 10**15  # Of exp and sin in the gate: reducing a larger one takes as many digits as it has.
LONGEST_FRACTION = 10**6  # A larger numerator or denominator that comes from decimals is written as a decimal.
LONGEST_INDEX = 100  # The denominator of an exponent up to which a power is a root, with its algebraic relation.
MOST_NUMERICAL_ROOTS = 6  # Roots of a transcendental condition that are tried, nearest first: they may never end.
MOST_CENTRES = 8  # Möbius maps that are tried for a hypergeometric series of higher order, the likeliest first.
MOST_DEAD_ENDS = 6  # Reduced equations that fail before a search ends: later routes mostly lead to the same ones.
MOST_REDUCTIONS = 3  # Symmetries or first integrals of one equation that are tried, the most promising first.
MOST_RENAMINGS = 8  # Other constants that are tried for a general solution, each of which rebuilds it.
MOST_SIDES = 8  # Parts into which absolute values and signs split an equation: each is solved, some many times.
MOST_CROSSINGS = (2, 8)  # From side to side, before the data and after them: an oscillation has no last one.
LARGEST_GROWTH = (
    20  # The exponent beyond which a constant factor is kept away from sums and logarithms, for floats' sake.
)
MOST_CONSTANTS = 8  # Different roots and values of functions in the rows for data: with more, the weights take pages.
DATA_DISTANCE = 1e-4  # A function that is smaller at the base point is zero at the data, which lie 1e-6 from it.
NEWTON_STEPS = 30  # Steps to a point of an implicit curve: a good guess needs seven, and a bad one is given up.
SHOOTING_STEPS = 24  # Steps of a trial solution between two data points. One that is refined takes 32 times as many.
WALK_STEPS = 3000  # Steps along a curve from one data point to the next, about ten for each oscillation.
SYSTEM_STEPS = 24  # Steps each way from the data of a system, which pass a period or more of an oscillation.
FARTHEST_POINT = 10**6  # Where a curve that is followed to infinity has settled, in units of the start's distance.
CHECK_SAMPLES = 36  # Points at which a solution is tried: one with roots may hold in a small region only.
LARGEST_MULTIPLE = 12  # The k up to which exp(k*x) and sin(k*x) are written through exp(x) and sin(x), in degree k.
BESSEL_STEPS = 20  # Steps of Bessel's recurrence, which branches in two at each.
TRIAL_DIVISION = 10_000  # The largest trial divisor of a number under a root, as full factoring may not return.
HIDDEN_DEGREE = 3  # Up to which a component of a symmetry is tested for being a polynomial: most have degree 2.
HIDDEN_ORDER = 4  # Of an ordinary equation that is sought among the consequences of a linear system, which swell.
FLOW_DEGREE = 3  # Of a flow that is sought as a rational function: projective ones have 1, and conformal ones 2.
MOST_PRIMES = 24  # Primes of 62 bits for one eliminant, which recover fractions of about 200 digits.
LIFTING_LENGTH = 18  # Terms of a series along a line, which recover a map of degree 8 with one to spare.
MOST_POLES = 4  # Poles of the connection on a fibre: no target has more than Painlevé VI.
SHORT_FORMULA = 25  # An unknown of a system that is written so briefly is not looked for in another way.
MAPS_TO_COMPARE = 8  # Maps to one target among which a real one is looked for.
CHECKS_OF_EXPONENTS = 3  # Further invariants, which refute most false values of an exponent.
LARGEST_EXPONENT = 100  # Numerator or denominator of a target's exponent: false values are enormous fractions.
GLANCE_DIGITS = 80  # Decimal digits of the first glance, which multiplies up to five numbers of its range.
GLANCE_RANGE = 10**9  # The largest number that it trusts, and the reciprocal of the smallest that is not zero.
GLANCE_NODES = 300  # Nodes of an equation at which it glances: on a longer one the exact test is quicker.
OSCILLATOR_TERMS = 5  # A forced oscillator with no more terms takes SymPy a few seconds at most, and is not watched.
WORK_BETWEEN_CHECKS = 2000  # Units of work between two readings of the clock, each of which is a system call.
CALLS_BETWEEN_CHECKS = 97  # The same for calls inside SymPy. It is a prime, so as not to keep step with a loop.
LONGEST_TEXT = 100_000  # Characters on the command line, so that a wrong file is refused at once.
