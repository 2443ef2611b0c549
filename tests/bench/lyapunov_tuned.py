"""The fastest Lyapunov map that we can write in Numba, with metapop's own methods: points as the
lanes of a vector, an exponential in line, fused multiply-adds, rescaling by a power of two every
few steps, one logarithm at each end of the orbit, and no subnormal numbers."""

import math
import platform
import re
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from lyapunov_work import BETA1, BETA2, START, Numbers
from numba.core import cgutils
from numba.extending import intrinsic

LANES, RESCALE_EVERY = 128, 16
# Where each row of lanes begins in one array. Fixed offsets show LLVM that rows do not overlap.
X, Y, U, V, R1, R2, REST1, REST2, SCALE1, SCALE2, POWER, END = range(0, 12 * LANES, LANES)
FLUSH_SUBNORMALS = 0x8040
SHIFT = 1.5 * 2**52 + 1022


def compiled(function: Any, inline: str = "always") -> Any:
    return numba.njit(function, fastmath={"contract"}, error_model="numpy", inline=inline)


def reinterpreter(source: Any, target: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(target))

    return intrinsic(lambda _, value: (target(source), generate))


def control_register(write: bool) -> Any:
    """Reads or writes MXCSR, which holds the floating-point mode of x86."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        slot = cgutils.alloca_once_value(builder, arguments[0])
        if platform.machine() == "x86_64":
            kind = ir.FunctionType(ir.VoidType(), [slot.type])
            name = "llvm.x86.sse.ldmxcsr" if write else "llvm.x86.sse.stmxcsr"
            builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [slot])
        return builder.load(slot)

    return intrinsic(lambda _, mode: (numba.int32(numba.int32), generate))


def ask_for_width(_: Any, builder: Any, *__: Any) -> None:
    """LLVM otherwise fills only half of a vector on Intel's AVX-512."""
    set.add(builder.function.attributes, '"prefer-vector-width"="512"')


widest_vectors = intrinsic(lambda _: (numba.void(), ask_for_width))
bits_of = reinterpreter(numba.float64, numba.int64)
real_of = reinterpreter(numba.int64, numba.float64)
read_mode, write_mode = control_register(write=False), control_register(write=True)


def split_exponent(x: float) -> tuple[float, float]:
    """r and 2^(k - 1), where x = k ln 2 + r. With the polynomial below this is mp_exp of plugin.h,
    less the test for overflow, which this model cannot reach."""
    x = x if x > -708.0 else -708.0
    shifted = x * 1.4426950408889634 + SHIFT
    k = shifted - SHIFT
    return (x - k * 0.6931471803691238) - k * 1.9082149292705877e-10, real_of(
        bits_of(shifted) << 52
    )


def polynomial(r: float) -> float:
    """2 exp(r), by Horner's rule on the even and the odd terms at once."""
    s = r * r
    even = 0.0027777777834399726 + s * (4.960304263496817e-05 + s * 5.524015640761279e-07)
    odd = 0.00039682539726085926 + s * (5.511453695310739e-06 + s * 5.0200755239212744e-08)
    even = 2 + s * (1.0000000000000002 + s * (0.08333333333324831 + s * even))
    odd = 2 + s * (0.33333333333333337 + s * (0.016666666666660127 + s * odd))
    return even + r * odd


split, twice_exp = compiled(split_exponent), compiled(polynomial)


def step_lanes(w: Numbers) -> None:
    """Two short passes keep more lanes in flight than one long one."""
    widest_vectors()
    for i in range(LANES):
        x, y, r1, r2 = w[X + i], w[Y + i], w[R1 + i], w[R2 + i]
        w[REST1 + i], w[SCALE1 + i] = split(r1 - r1 * x - BETA1 * y)
        w[REST2 + i], w[SCALE2 + i] = split(r2 - r2 * y - BETA2 * x)
    for i in range(LANES):
        x, y, u, v, r1, r2 = w[X + i], w[Y + i], w[U + i], w[V + i], w[R1 + i], w[R2 + i]
        e1, e2 = twice_exp(w[REST1 + i]) * w[SCALE1 + i], twice_exp(w[REST2 + i]) * w[SCALE2 + i]
        w[X + i], w[Y + i] = x * e1, y * e2
        w[U + i] = e1 * (u - x * (r1 * u + BETA1 * v))
        w[V + i] = e2 * (v - y * (r2 * v + BETA2 * u))


def rescale_lanes(w: Numbers) -> None:
    widest_vectors()
    for i in range(LANES):
        field = bits_of(abs(w[U + i]) + abs(w[V + i])) >> 52
        factor = real_of((2046 - field) << 52)
        w[U + i] *= factor
        w[V + i] *= factor
        w[POWER + i] += real_of(field | 0x433 << 52) - (2.0**52 + 1023)


step, rescale = compiled(step_lanes, "never"), compiled(rescale_lanes)


def follow_lanes(w: Numbers, steps: int) -> Numbers:
    """The logarithm of each tangent vector's length, after so many more steps."""
    for done in range(0, steps, RESCALE_EVERY):
        for _ in range(min(RESCALE_EVERY, steps - done)):
            step(w)
        rescale(w)
    lengths = np.hypot(w[U : U + LANES], w[V : V + LANES])
    logs: Numbers = np.log(lengths) + w[POWER : POWER + LANES] * math.log(2)
    return logs


follow = compiled(follow_lanes, "never")


def sweep(r1: Numbers, r2: Numbers, transient: int, steps: int) -> Numbers:
    mode = read_mode(0)
    write_mode(mode | FLUSH_SUBNORMALS)
    result, room = np.empty(r1.size), np.empty(END + 8)
    w = room[-(np.int64(room.ctypes.data) // 8) % 8 :]  # from the start of a cache line
    for first in range(0, r1.size, LANES):
        for i in range(LANES):
            point = min(first + i, r1.size - 1)
            w[X + i], w[Y + i] = START
            w[U + i], w[V + i], w[POWER + i] = 0.6, 0.8, 0
            w[R1 + i], w[R2 + i] = r1[point], r2[point]
        before = follow(w, transient)
        growth = follow(w, steps) - before
        result[first : first + LANES] = growth[: r1.size - first] / steps
    write_mode(mode)
    return result


exponents = compiled(sweep, "never")


def vector_width() -> int:
    """The doubles in a vector of the compiled step. A rival that lost its vectors is no rival."""
    code = step.inspect_llvm(step.signatures[0])
    widths = re.findall(r"fmul contract <(\d+) x double>", code)
    if not widths:
        raise SystemExit("LLVM did not vectorise the tuned Numba loop")
    return max(map(int, widths))
