"""Labels rattled small molecules and dimers with PySCF: python generate_molecules.py > molecules.extxyz

PBE/6-31G* energies and forces, and the atoms' charges, volumes, dipoles and traceless quadrupoles by the minimal
basis iterative stockholder (MBIS: Verstraelen et al., J. Chem. Theory Comput. 12, 3894). Needs `pip install pyscf ase`.
"""

import sys
from collections.abc import Iterator
from typing import Any

import ase.io
import numpy as np
from ase import Atoms
from ase.build import molecule
from ase.collections import s22
from ase.units import Bohr, Hartree
from numpy.typing import NDArray
from pyscf import dft, gto

Array = NDArray[np.float64]
FRAMES_EACH = 24
UNPAIRED = {"H": 1, "C": 2, "N": 3, "O": 2}


def solve(atoms: Atoms, spin: int = 0) -> Any:
    geometry = list(zip(atoms.symbols, atoms.positions, strict=True))
    calculation = dft.KS(gto.M(atom=geometry, basis="6-31g*", spin=spin, verbose=0), xc="pbe")
    calculation.grids.atom_grid = (40, 194)
    calculation.conv_tol = 1e-8
    calculation.kernel()
    if not calculation.converged:
        raise RuntimeError(f"The SCF of {atoms.symbols} did not converge.")
    return calculation


def partition(calculation: Any) -> tuple[Array, Array]:
    """Each atom's electrons at each grid point, and the point as seen from the atom, in bohr."""
    system, grid = calculation.mol, calculation.grids
    matrix = np.asarray(calculation.make_rdm1()).reshape(-1, system.nao, system.nao).sum(axis=0)
    electrons = grid.weights * dft.numint.eval_rho(system, dft.numint.eval_ao(system, grid.coords), matrix)
    arms = grid.coords[None] - system.atom_coords()[:, None]
    shells = [(atom, 1.0, 0.5) for atom, z in enumerate(system.atom_charges()) if z == 1]
    for atom, z in enumerate(system.atom_charges()):
        shells += [(atom, 2.0, 0.5 / z), (atom, z - 2.0, 0.5)] if z > 1 else []
    owners = np.array([shell[0] for shell in shells])
    populations, widths = np.array([shell[1:] for shell in shells]).T[:, :, None]
    r = np.linalg.norm(arms, axis=2)[owners]
    for _ in range(500):
        slaters = populations / widths**3 * np.exp(-r / widths) + 1e-300
        shares = slaters * (electrons / slaters.sum(axis=0))
        before, populations = populations, shares.sum(axis=1, keepdims=True)
        widths = (shares * r).sum(axis=1, keepdims=True) / (3 * populations)
        if np.abs(populations - before).max() < 1e-6:
            break
    return np.array([shares[owners == atom].sum(axis=0) for atom in range(system.natm)]), arms


def volumes(shares: Array, arms: Array) -> Array:
    return np.asarray((shares * np.linalg.norm(arms, axis=2) ** 3).sum(axis=1))


def label(atoms: Atoms, free_volumes: dict[str, float]) -> Atoms:
    calculation = solve(atoms)
    shares, arms = partition(calculation)
    second = -np.einsum("ag,agi,agj->aij", shares, arms, arms) * Bohr**2
    traceless = second - np.trace(second, axis1=1, axis2=2)[:, None, None] * np.eye(3) / 3
    atoms.info["energy"] = round(calculation.e_tot * Hartree, 6)
    atoms.arrays["forces"] = -calculation.nuc_grad_method().set(grid_response=True).kernel() * Hartree / Bohr
    atoms.arrays["charges"] = atoms.numbers - shares.sum(axis=1)
    atoms.arrays["volumes"] = volumes(shares, arms) / [free_volumes[symbol] for symbol in atoms.symbols]
    atoms.arrays["atomic_dipoles"] = -np.einsum("ag,agi->ai", shares, arms) * Bohr
    atoms.arrays["quadrupoles"] = traceless.reshape(-1, 9)
    return atoms


def rattled() -> Iterator[Atoms]:
    random = np.random.default_rng(1)
    kinds = [molecule(name) for name in ("H2O", "NH3", "CH4", "H2CO", "HCN", "CH3OH")] + [s22["Water_dimer"]]
    for _ in range(FRAMES_EACH):
        for kind in kinds:
            atoms = Atoms(kind.numbers, kind.positions + random.normal(0, 0.04, kind.positions.shape))
            atoms.euler_rotate(*random.uniform(0, 360, 3))
            yield atoms


if __name__ == "__main__":
    free = {symbol: volumes(*partition(solve(Atoms(symbol), spin)))[0] for symbol, spin in UNPAIRED.items()}
    for frame in rattled():
        ase.io.write(sys.stdout, label(frame, free), format="extxyz")
