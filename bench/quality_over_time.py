"""How much of the front each method has found after each time, on one thread.

test_quality_over_time.py checks the measurements, and docs/images/draw.py draws them.
"""

import itertools
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import fast_reconf as fr
from bench.peer import tuned_peer
from bench.pymoo_peer import fronts_over_time
from tests.support.fronts import read_front

Floats = NDArray[np.float64]

NETWORKS = ("das70", "zhang118", "mantovani136")
METHODS = ("local-search", "ga", "mobpso", "mobpso-base", "mobpso-2013")
PEER = "pymoo + power-grid-model"
MOMENTS = (0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5)  # seconds
SEEDS = range(2)


@dataclass(frozen=True)
class Curve:
    """One method on one network. The measures are means over the seeds, one for each moment."""

    quality_factor: Floats
    mismatch: Floats
    last_fronts: list[Floats]  # one for each seed


def measure(data: Path, name: str) -> dict[str, Curve]:
    """Each method's curve on a network in the folder of reference data."""
    reference, _ = read_front(data / "expected" / f"{name}-front.csv")
    network, _, peer = tuned_peer(data / "networks" / name)
    runs = {
        method: [_our_fronts(network, reference, method, seed) for seed in SEEDS]
        for method in METHODS
    }
    runs[PEER] = [fronts_over_time(network, peer, seed, MOMENTS) for seed in SEEDS]
    return {method: _curve(seeds, reference) for method, seeds in runs.items()}


def _our_fronts(network: fr.Network, reference: Floats, method: str, seed: int) -> list[Floats]:
    """The front at each moment. A method that stops early starts again, and keeps its points."""
    finished: list[Floats] = []
    fronts: list[Floats] = []
    clock = 0.0
    for restart in itertools.count():
        seeds = [1000 * seed + restart]
        (run,) = fr.run(network, method=method, seeds=seeds, threads=1, progress=False).runs
        for moment in MOMENTS[len(fronts) :]:
            if moment > clock + run.seconds:
                break
            done = int(np.searchsorted(run.seconds_by_iteration, moment - clock))
            current = [run.objectives_at(done - 1)] if done else []
            fronts.append(fr.metrics.best_known_front(finished + current))
        finished = [fr.metrics.best_known_front([*finished, run.front])]
        clock += run.seconds
        if clock > MOMENTS[-1] or fr.metrics.quality_factor(finished[0], reference) == 100:
            break
    return fronts + finished * (len(MOMENTS) - len(fronts))


def _curve(seeds: list[list[Floats]], reference: Floats) -> Curve:
    quality_factor, mismatch = (
        np.mean([[metric(front, reference) for front in fronts] for fronts in seeds], axis=0)
        for metric in (fr.metrics.quality_factor, fr.metrics.mismatch)
    )
    return Curve(quality_factor, mismatch, [fronts[-1] for fronts in seeds])
