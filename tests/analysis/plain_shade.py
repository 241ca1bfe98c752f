"""SHADE in plain NumPy, from Tanabe & Fukunaga 2013, as a user's own program with its log.

python -m tests.analysis.plain_shade FILE [SLIP] writes the log that the manual's picture shows.
"""

import csv
import sys

import numpy as np

SIZE = SLOTS = 100
BOUND = 5.12


def rastrigin(x):
    return (x**2 - 10 * np.cos(2 * np.pi * x) + 10).sum(axis=1)


def shade(rng, dim, budget, slip=""):
    """Yields a row for each generation."""
    x = rng.uniform(-BOUND, BOUND, (SIZE, dim))
    f, archive, own = rastrigin(x), np.zeros((0, dim)), np.arange(SIZE)
    M_F, M_CR, k = np.full(SLOTS, 0.5), np.full(SLOTS, 0.5), 0
    for nfev in range(2 * SIZE, budget + 1, SIZE):
        slot = rng.integers(SLOTS, size=SIZE)
        CR = rng.normal(M_CR[slot], 0.1).clip(0, 1)
        F = np.zeros(SIZE)
        while (low := F <= 0).any():
            F[low] = M_F[slot[low]] + 0.1 * rng.standard_cauchy(low.sum())
        F = np.minimum(F, 1)
        best = np.argsort(f)[rng.integers(np.round(SIZE * rng.uniform(0.02, 0.2, SIZE)))]
        pool = np.vstack([x, archive])
        r1, r2 = (own + rng.integers(1, SIZE, SIZE)) % SIZE, own.copy()
        while (same := (r2 == own) | (r2 == r1)).any():
            r2[same] = rng.integers(len(pool), size=same.sum())
        v = x + F[:, None] * (x[best] - x + x[r1] - pool[r2])
        v = np.where(abs(v) > BOUND, (x + np.sign(v) * BOUND) / 2, v)
        crossed = rng.random((SIZE, dim)) < CR[:, None]
        crossed[own, rng.integers(dim, size=SIZE)] = True
        u = np.where(crossed, v, x)
        f_u = rastrigin(u)
        won = f_u < f
        if won.any():
            w = (f - f_u)[won] / (f - f_u)[won].sum()
            M_F[k] = w @ F[won] if slip == "arithmetic" else w @ F[won] ** 2 / (w @ F[won])
            M_CR[k], k = w @ CR[won], (k + 1) % SLOTS
        archive = rng.permutation(np.vstack([archive, x[won]]))[:SIZE]
        x, f = np.where((f_u <= f)[:, None], u, x), np.minimum(f, f_u)
        yield [nfev, f.min(), SIZE, won.mean(), F.mean(), CR.mean(), *M_F, *M_CR]


def write_log(path, slip="", runs=25, dim=10, budget=30_000, seed=0):
    slots = [f"{name}_{k + 1}" for name in ("M_F", "M_CR") for k in range(SLOTS)]
    with path.open("w", newline="", encoding="utf-8") as file:
        log = csv.writer(file)
        log.writerow(
            ["run", "evaluations", "best", "size", "success_rate", "mean_F", "mean_CR", *slots]
        )
        for run in range(1, runs + 1):
            for row in shade(np.random.default_rng([seed, run]), dim, budget, slip):
                log.writerow([run, *(f"{value:.6g}" for value in row)])
    return path


if __name__ == "__main__":
    from pathlib import Path

    write_log(Path(sys.argv[1]), *sys.argv[2:])
