"""Times LAMMPS on one and two ranks, and the ASE bridge: python interop_speed.py out/ionic-liquid/model.kation"""

import json
import re
import sys
import tempfile
import time
from pathlib import Path

import ase.io
import numpy as np
from interop import KATION, ROOT, call
from kation import KationCalculator

BOX = ROOT / "samples/data/box225.extxyz"
INPUT = "units metal\nread_data box.data\nvelocity all create 300 1\ntimestep 0.0005\nfix 1 all nve\nrun 80\nrun 120\n"


def lammps(model: Path, folder: Path) -> None:
    atoms = ase.io.read(BOX).repeat((6, 4, 4))
    ase.io.write(folder / "box.data", atoms, format="lammps-data", masses=True)
    (folder / "in.speed").write_text(INPUT)
    command = (KATION, "lammps", model, "in.speed", "--threads", 1)
    logs = [
        call("mpirun", "--allow-run-as-root", "--oversubscribe", "-np", ranks, *command, cwd=folder) for ranks in (1, 2)
    ]
    one, two = (float(re.findall(r"Loop time of (\S+)", log)[-1]) for log in logs)
    print(f"{len(atoms)} atoms: {one:.1f} s on one rank and {two:.1f} s on two, a ratio of {one / two:.2f}")


def bridge(model: Path, folder: Path) -> None:
    atoms = ase.io.read(BOX)
    times = []
    with KationCalculator(model, threads=1) as atoms.calc:
        for _ in range(8000):
            atoms.positions += 1e-4
            start = time.perf_counter()
            atoms.get_forces()
            times.append(time.perf_counter() - start)
    step = json.loads(call(KATION, "bench", model, BOX, "--threads", 1, "--json", cwd=folder))["us_per_atom_step"]
    print(f"From ASE: {1e3 * np.mean(times[5000:]):.2f} ms. A step in Kation: {step * len(atoms) / 1e3:.2f} ms")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for benchmark in (lammps, bridge):
            benchmark(Path(sys.argv[1]).resolve(), Path(scratch))
