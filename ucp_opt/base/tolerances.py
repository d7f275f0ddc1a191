"""How close counts as equal. Unless noted, each is relative to the size of the numbers compared."""

# What cancellation leaves of a sum that should be 0: a few hundred rounding errors.
ROUNDING = 1e-13

# Regrets or utilities this close are tied, and the first in the file wins.
TIE = 1e-9

# Asked of the in-process solvers. Their default, 1e-7, would show in the reported regret.
SIMPLEX = 1e-9

# Asked in its place where numbers are so far apart in size that rounding error exceeds it.
SIMPLEX_LOOSE = 1e-7

# A solution further than this outside a constraint is refused. Solvers that report through
# files print only eight digits.
FEASIBLE = 2e-7

# Probabilities whose total is this close to 1, such as three times 0.33, are rescaled.
PROBABILITY_TOTAL = 0.01

# A feasible set thinner than this in some direction is flat there, as far as sampling goes.
FLAT = 1e-7
