"""The types of NumPy array that packages pass to each other."""

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]  # numbers, on one axis or more
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
