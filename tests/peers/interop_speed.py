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
TURNS = 3
INPUT = "units metal\nread_data box.data\nvelocity all create 300 1\ntimestep 0.0005\nfix 1 all nve\nrun 80\nrun 120\n"


def lammps(model: Path, folder: Path) -> None:
    atoms = ase.io.read(BOX).repeat((6, 4, 4))
    ase.io.write(folder / "box.data", atoms, format="lammps-data", masses=True)
    (folder / "in.speed").write_text(INPUT)
    command = (KATION, "lammps", model, "in.speed", "--threads", 1)

    def seconds(ranks: int) -> float:
        log = call("mpirun", "--allow-run-as-root", "--oversubscribe", "-np", ranks, *command, cwd=folder)
        return float(re.findall(r"Loop time of (\S+)", log)[-1])

    ratios = [seconds(1) / seconds(2) for _ in range(TURNS)]
    print(f"{len(atoms)} atoms, one rank's time over two's: {np.round(ratios, 2)}")


def bridge(model: Path, folder: Path) -> None:
    atoms = ase.io.read(BOX)

    def from_ase(calls: int = 3000) -> float:
        start = time.perf_counter()
        for _ in range(calls):
            atoms.positions += 1e-4
            atoms.get_forces()
        return 1e3 * (time.perf_counter() - start) / calls

    def in_kation() -> float:
        result = json.loads(call(KATION, "bench", model, BOX, "--threads", 1, "--json", cwd=folder))
        return float(result["us_per_atom_step"] * len(atoms) / 1e3)

    with KationCalculator(model, threads=1) as atoms.calc:
        from_ase(5000)
        added = [from_ase() - in_kation() for _ in range(TURNS)]
    print(f"A call from ASE less a step in Kation, in ms: {np.round(added, 2)}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for benchmark in (lammps, bridge):
            benchmark(Path(sys.argv[1]).resolve(), Path(scratch))
