"""Random streams. Each draw is keyed by what it is for, so no result depends on cores, chunks or order."""

import numpy as np

STREAMS = {
    "starts": 0,
    "frequencies": 1,
    "noise": 2,
    "bootstrap": 3,
    "pairwise": 4,
    "basis": 5,
    "jitter": 6,
    "chimera": 7,
    "chance": 8,
    "camera": 9,
    "cells": 10,
    "drive": 11,
    "samples": 12,
    "tracing": 13,
    "kinds": 14,
    "spreading": 15,
    "feeding": 16,
}


def generator(seed: int, stream: str, *index: int) -> np.random.Generator:
    """The generator of item `index` in the named stream."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(STREAMS[stream], *index)))
