"""The Lyapunov map that metapop and its peers compute."""

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]

SIDE, TRANSIENT, STEPS = 300, 500, 2000
BETA1, BETA2 = 1.2, 1.0
START = (0.5, 0.4)
CELL = f"""
m = model("competition", beta1={BETA1}, beta2={BETA2})
map = lyapunov(m, r1=centres(0, 4, {SIDE}), r2=centres(0, 4, {SIDE}),
               start={list(START)}, transient={TRANSIENT}, steps={STEPS})
"""
