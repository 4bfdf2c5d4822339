"""Hydraulics as pure functions of numbers or NumPy arrays."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.floating[Any]]
Floats: TypeAlias = float | Array
