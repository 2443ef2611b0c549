"""The Lyapunov map as a user would write it in Numba, JAX and pynamicalsys."""

import math
from typing import Any

import jax
import jax.numpy as jnp
import numba
import numpy as np
from lyapunov_work import BETA1, BETA2, START, Numbers
from pynamicalsys import DiscreteDynamicalSystem

jax.config.update("jax_enable_x64", True)


def plain_loop(rates1: Numbers, rates2: Numbers, transient: int, steps: int) -> Numbers:
    exponents = np.empty(rates1.size)
    for i in range(rates1.size):
        r1, r2 = rates1[i], rates2[i]
        (x, y), u, v, total = START, 0.6, 0.8, 0.0
        for t in range(transient + steps):
            e1 = math.exp(r1 * (1 - x) - BETA1 * y)
            e2 = math.exp(r2 * (1 - y) - BETA2 * x)
            u, v = (
                e1 * ((1 - r1 * x) * u - BETA1 * x * v),
                e2 * ((1 - r2 * y) * v - BETA2 * y * u),
            )
            x, y = x * e1, y * e2
            length = math.sqrt(u * u + v * v)
            u, v = u / length, v / length
            if t >= transient:
                total += math.log(length)
        exponents[i] = total / steps
    return exponents


plain_numba = numba.njit(plain_loop)


def jax_point(r1: Any, r2: Any, transient: int, steps: int) -> Any:
    def step(carried: Any, _: None) -> tuple[Any, None]:
        x, y, u, v, total = carried
        e1 = jnp.exp(r1 * (1 - x) - BETA1 * y)
        e2 = jnp.exp(r2 * (1 - y) - BETA2 * x)
        u, v = (
            e1 * ((1 - r1 * x) * u - BETA1 * x * v),
            e2 * ((1 - r2 * y) * v - BETA2 * y * u),
        )
        length = jnp.sqrt(u * u + v * v)
        return (x * e1, y * e2, u / length, v / length, total + jnp.log(length)), None

    settled, _ = jax.lax.scan(step, (*START, 0.6, 0.8, 0.0), length=transient)
    final, _ = jax.lax.scan(step, (*settled[:4], 0.0), length=steps)
    return final[4] / steps


jax_map = jax.jit(jax.vmap(jax_point, (0, 0, None, None)), static_argnums=(2, 3))


def with_jax(r1: Numbers, r2: Numbers, transient: int, steps: int) -> Numbers:
    return np.asarray(jax_map(r1, r2, transient, steps))


def mapping(state: Numbers, rates: Numbers) -> Numbers:
    x, y, r1, r2 = state[0], state[1], rates[0], rates[1]
    return np.array(
        [x * math.exp(r1 * (1 - x) - BETA1 * y), y * math.exp(r2 * (1 - y) - BETA2 * x)]
    )


def jacobian(state: Numbers, rates: Numbers, *_: Any) -> Numbers:
    x, y, r1, r2 = state[0], state[1], rates[0], rates[1]
    e1, e2 = math.exp(r1 * (1 - x) - BETA1 * y), math.exp(r2 * (1 - y) - BETA2 * x)
    return np.array([[e1 * (1 - r1 * x), -e1 * BETA1 * x], [-e2 * BETA2 * y, e2 * (1 - r2 * y)]])


system = DiscreteDynamicalSystem(
    mapping=numba.njit(mapping),
    jacobian=numba.njit(jacobian),
    system_dimension=2,
    number_of_parameters=2,
)


def with_pynamicalsys(r1: Numbers, r2: Numbers, transient: int, steps: int) -> Numbers:
    """Its method "ER" takes half the time, but misses the largest exponent at some points."""
    options = {"transient_time": transient, "num_exponents": 1}
    return np.ravel(
        [
            system.lyapunov(START, transient + steps, rates, **options)
            for rates in zip(r1, r2, strict=True)
        ]
    )
