"""Stretches a specimen across a long crack, at several angles to its default mesh, and finds the strain at which the crack runs."""

import csv
import math
import sys
from dataclasses import dataclass
from pathlib import Path

from random_cases import Solved, each, options_of, solve

ANGLES = [0, 22, 45]
LARGEST_ERROR = 0.04

# A crack that has grown by this share of its length is running; before that its tips only round off.
RUNNING_GROWTH = 0.15


@dataclass
class Finding:
    angle: float
    run: Solved
    ratio: float

    @property
    def passes(self) -> bool:
        return abs(self.ratio - 1) <= LARGEST_ERROR

    def __str__(self) -> str:
        return (
            f"{self.angle}°: runs at {self.ratio:.3f} times Xia and Hutchinson's strain;"
            f" {self.run.seconds:.0f} s {self.run.failure}"
        )


def case_of(angle: float, law: str) -> str:
    """A square of 90 µm, with a crack of 56 µm through its middle."""
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return f"""
[specimen]
law = "{law}"
modulus = "100 GPa"
thickness = "100 nm"
length = "100 um"
strength = "2 GPa"
toughness = "150.85 J/m^2"
layer_stiffness = "100 MPa/um"
edges = "clamped"
residual_stiffness = 1e-7
[mesh]
shape = "rectangle"
size = [0.9, 0.9]
[[crack]]
from = ["{45 + 28 * sin:.3f} um", "{45 - 28 * cos:.3f} um"]
to = ["{45 - 28 * sin:.3f} um", "{45 + 28 * cos:.3f} um"]
[loading]
stretch = {cos * cos:.6f}
biaxiality = {sin * sin:.6f}
shear = {2 * sin * cos:.6f}
path = ["1.06 %", "1.24 %"]
step = "0.015 %"
adaptive = false
[stability]
spectra = false
[evolution]
kick = false
"""


def running_strain(run: Solved) -> float:
    """Midway through the step in which it runs."""
    with open(run.directory / "steps.csv", newline="") as table:
        steps = [(float(row["strain"]), float(row["crack_length"])) for row in csv.DictReader(table)]
    for (before, _), (after, length) in zip(steps, steps[1:]):
        if length > (1 + RUNNING_GROWTH) * steps[0][1]:
            return (before + after) / 2
    return math.nan


def main() -> int:
    parser = options_of(__doc__, first=0, count=len(ANGLES))
    parser.add_argument("--law", default="at1", choices=["at1", "cohesive"])
    options = parser.parse_args()

    def work(angle: float, directory: Path) -> Finding:
        case = directory / "case.toml"
        case.write_text(case_of(angle, options.law))
        run = solve(options.program, "run", case, directory / "out", "--no-report")
        ratio = math.nan if run.failure else running_strain(run) / run.summary["channelling_strain"]
        return Finding(angle, run, ratio)

    findings = each(options, ANGLES[options.first:][:options.count], work)
    return 0 if all(finding.passes for finding in findings) else 1


if __name__ == "__main__":
    sys.exit(main())
