"""Short names for the types of numpy arrays: of integers of any width, and of float64."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
