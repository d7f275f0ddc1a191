"""Priors that were drawn lately, shared by every model in the process.

Drawing one is the slow part of sampling, and the respondents of one problem all start from the
same. A prior is found by all that it depends on, so an edited model never meets a stale one.
"""

import hashlib
import threading
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from ucp_opt.belief.priors import Prior, draw_prior
from ucp_opt.belief.region import describe
from ucp_opt.network.layout import Layout
from ucp_opt.solvers.lp import LP
from ucp_opt.solvers.program import Program

_KEPT = 4  # priors, of up to about 40 MB each


@dataclass
class _Slot:
    lock: threading.Lock = field(default_factory=threading.Lock)
    prior: Prior | None = None


_slots: dict[tuple[object, ...], _Slot] = {}
_lock = threading.Lock()


def prior_on(
    program: Program, layout: Layout, helpers: Collection[int], solver: str, name: str, seed: int
) -> Prior:
    """The named prior on a feasible program. Threads that want the same one wait for the first."""
    key = (_digest(program), layout.names, tuple(helpers), solver, name, seed)
    with _lock:
        slot = _slots[key] = _slots.pop(key, _Slot())
        if len(_slots) > _KEPT:
            del _slots[next(iter(_slots))]
    with slot.lock:
        if slot.prior is None:
            # A new LP, since the path of an old one would show in the last digits.
            rng = np.random.default_rng(seed)
            slot.prior = draw_prior(describe(LP(solver), program, layout, helpers, rng), name, rng)
        return slot.prior


def _digest(program: Program) -> bytes:
    digest = hashlib.blake2b(" ".join(row.kind for row in program.rows).encode())
    for array in (program.lower, program.upper, *program.limits, *program.entries):
        digest.update(array.tobytes())
    return digest.digest()
