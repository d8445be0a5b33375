"""Timing on a machine whose speed drifts."""

import time

import numpy as np


def seconds(job):
    started = time.perf_counter()
    job()
    return time.perf_counter() - started


def side_by_side(jobs, rounds):
    """Seconds as jobs x rounds. The jobs take turns, so that each round's ratios are fair."""
    return np.array([[seconds(job) for job in jobs] for _ in range(rounds)]).T
