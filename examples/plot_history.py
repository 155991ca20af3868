"""Plots stress and damage from a history with h5py.

    /usr/bin/python3 examples/plot_history.py results/brittle/history.h5 results/brittle.png
"""
import sys

import h5py
from matplotlib.figure import Figure


def plot(history_path: str, picture_path: str) -> None:
    figure = Figure(figsize=(9, 3.5), layout="constrained")
    stress, damage = figure.subplots(1, 2)
    with h5py.File(history_path) as history:
        steps = history["steps"]
        stress.plot(steps["load"][:], steps["stress"][:])
        stress.set(xlabel="load", ylabel="stress")
        points, last = history["mesh/points"][:], history["fields/alpha"][-1]
        if history.attrs["dimension"] == 1:
            damage.plot(points, last)
            damage.set(xlabel="x", ylabel="damage")
        else:
            figure.colorbar(damage.tripcolor(*points.T, history["mesh/cells"][:], last), label="damage")
            damage.set(aspect="equal")
        damage.set(title=f"last step: {steps['verdict'].asstr()[-1]}")
    figure.savefig(picture_path, dpi=120)


if __name__ == "__main__":
    plot(sys.argv[1], sys.argv[2])
