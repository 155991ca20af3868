"""Solves seeded random imperfect films at several load steps, and compares the results."""

import argparse
import csv
import json
import math
import os
import random
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy

LARGEST_DISSIPATION_GAP = 0.01
LARGEST_LEDGER_ERROR = 0.005
SHARE_THAT_MUST_AGREE = 0.95


@dataclass
class Film:
    seed: int
    ell: float
    description: str
    case: str


@dataclass
class Run:
    seconds: float
    failure: str = ""
    cracks: tuple[float, ...] = ()
    dissipation: float = math.nan
    ledger_error: float = math.nan
    twins: bool = False
    unproved: int = 0
    steps: int = 0


def random_imperfection(draw: random.Random, irreversible: bool) -> str:
    field = draw.choice(["toughness", "toughness", "thickness", "damage" if irreversible else "toughness"])
    shape = draw.choice([
        f'kind = "random"\ncorrelation_length = {draw.uniform(0.03, 0.3):.3f}\nseed = {draw.randrange(1000)}',
        f'kind = "flaw"\nposition = {draw.uniform(0.1, 0.9):.3f}\nwidth = {draw.uniform(0.03, 0.2):.3f}',
        f'kind = "cosine"\nmode = {draw.uniform(1, 7):.2f}',
    ])
    return f"[imperfection.{field}]\n{shape}\namplitude = {draw.uniform(0.02, 0.2):.3f}\n"


def random_film(seed: int) -> Film:
    draw = random.Random(seed)

    def spread(low: float, high: float) -> float:
        return float(f"{math.exp(draw.uniform(math.log(low), math.log(high))):.3g}")

    law, edges = draw.choice(["at1", "at2"]), draw.choice(["clamped", "free"])
    ell, shear_lag = spread(0.01, 0.3), spread(0.05, 1)
    substrate = draw.choice(["", f'substrate = "compliant"\nrho = {spread(0.3, 10)}\n'])
    irreversible = draw.random() < 0.85
    peak = round(draw.uniform(1.2, 2.4), 1)
    path = [0, peak] if draw.random() < 0.7 else [0, round(peak - 0.2, 1), round(draw.uniform(0, 0.8), 1), peak]
    case = (
        f'[model]\nlaw = "{law}"\nell = {ell}\nlambda = {shear_lag}\nedges = "{edges}"\n{substrate}'
        f"[loading]\npath = {path}\n[evolution]\nirreversible = {str(irreversible).lower()}\n"
        + random_imperfection(draw, irreversible)
    )
    description = f"{law} {edges} {'compliant' if substrate else 'stiff'} ell {ell} lambda {shear_lag} path {path}"
    return Film(seed, ell, description + ("" if irreversible else " reversible"), case)


def has_twins(points: numpy.ndarray, damage: numpy.ndarray, ell: float) -> bool:
    """Whether two high peaks with a dip between them stand within 1.5 ell of each other."""
    padded = numpy.pad(damage, 1, constant_values=-1)
    peaks = numpy.flatnonzero((damage > padded[:-2]) & (damage >= padded[2:]) & (damage > 0.9))
    return any(
        points[right] - points[left] < 1.5 * ell and damage[left:right].min() < min(damage[left], damage[right]) - 0.02
        for left, right in zip(peaks, peaks[1:])
    )


def execute(command: list[str]) -> tuple[int, str, float]:
    """The exit status, the error output and the processor seconds, which depend little on what else is running."""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr is not None
        errors = process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    return process.returncode, errors, usage.ru_utime + usage.ru_stime


def solve(program: str, film: Film, step: float, keep: str | None) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(keep or scratch) / f"{film.seed}-{step}"
        case = out.parent / f"{film.seed}.toml"
        case.write_text(film.case)
        command = [program, "run", str(case), "--out", str(out), "--set", f"loading.step={step}"]
        status, errors, seconds = execute(command + ["--overwrite", "--no-report", "--quiet", "--wall-time=10m"])
        if status != 0:
            return Run(seconds, failure=errors.strip().splitlines()[-1])

        summary = json.loads((out / "summary.json").read_text())
        rows = list(csv.DictReader((out / "steps.csv").open()))
        with h5py.File(out / "history.h5") as history:
            points = history["mesh/points"][:]
            after_jumps = [k for k, row in enumerate(rows) if row["snapped"] == "true" or row["kicks"] != "0"]
            twins = any(has_twins(points, history["fields/alpha"][k], film.ell) for k in after_jumps)

        return Run(
            seconds,
            cracks=tuple(summary["crack_positions"]),
            dissipation=float(rows[-1]["dissipated_energy"]),
            ledger_error=summary["ledger_error"],
            twins=twins,
            unproved=summary["unproved_steps"],
            steps=len(rows),
        )


def dissipation_gap(runs: list[Run]) -> float:
    least, most = min(run.dissipation for run in runs), max(run.dissipation for run in runs)
    return (most - least) / most if most > 0 else 0


def agree(film: Film, runs: list[Run]) -> bool:
    finest = runs[-1].cracks
    same_cracks = all(
        len(run.cracks) == len(finest) and all(abs(a - b) <= film.ell for a, b in zip(run.cracks, finest)) for run in runs
    )
    return same_cracks and dissipation_gap(runs) <= LARGEST_DISSIPATION_GAP and not any(run.failure for run in runs)


def describe(film: Film, runs: list[Run]) -> str:
    faults = [run.failure for run in runs if run.failure] + ["TWINS" for run in runs if run.twins]
    return (
        f"{film.seed:4} {'agree ' if agree(film, runs) else 'DIFFER'} cracks {'/'.join(str(len(run.cracks)) for run in runs)}"
        f" gap {100 * dissipation_gap(runs):.3f} % ledger {100 * max(run.ledger_error for run in runs):.3f} %"
        f" unproved {sum(run.unproved for run in runs)} seconds {'/'.join(f'{run.seconds:.0f}' for run in runs)}"
        f"  {film.description} {' '.join(faults)}"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", required=True)
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    parser.add_argument("--count", type=int, default=60)
    parser.add_argument("--steps", type=float, nargs="+", default=[0.2, 0.02, 0.005])
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--keep", help="a directory in which to leave the cases and their results")
    options = parser.parse_args()

    films = [random_film(seed) for seed in range(options.first, options.first + options.count)]
    agreeing, every_run = 0, []
    with ThreadPoolExecutor(options.jobs) as pool:
        results = pool.map(lambda film: [solve(options.program, film, step, options.keep) for step in options.steps], films)
        for film, runs in zip(films, results):
            print(describe(film, runs), flush=True)
            agreeing += agree(film, runs)
            every_run += runs

    failed = sum(run.failure != "" for run in every_run)
    twins = sum(run.twins for run in every_run)
    ledger = max((run.ledger_error for run in every_run if not run.failure), default=0)
    print(
        f"{agreeing} of {len(films)} films agree. Of {len(every_run)} runs, {failed} failed and {twins} have twin cracks; "
        f"the longest took {max(run.seconds for run in every_run):.0f} s. The ledger closes within {100 * ledger:.2f} %. "
        f"{sum(run.unproved for run in every_run)} of {sum(run.steps for run in every_run)} saved states are unproved."
    )
    return int(agreeing < SHARE_THAT_MUST_AGREE * len(films) or failed > 0 or twins > 0 or ledger > LARGEST_LEDGER_ERROR)


if __name__ == "__main__":
    sys.exit(main())
