"""Labels small molecules in random fields with PySCF: python generate_electron_pairs.py pairs.extxyz hydrides.extxyz

PBE0/6-31++G* energies and forces, with Foster-Boys centres as particles named Es and the field in atomic units, as
eMLP's files have them. The hydrides also get their dipoles and polarisabilities. Needs `pip install pyscf ase`.
"""

import itertools
import sys
from collections.abc import Iterator
from typing import Any

import ase.io
import numpy as np
from ase import Atoms
from ase.build import molecule
from ase.units import Bohr, Hartree
from numpy.typing import NDArray
from pyscf import dft, gto

Array = NDArray[np.float64]
FRAMES = {"H2": 30, "H2O": 140, "NH3": 70, "CH4": 50, "H2O2": 20, "H2CO": 20}
STRONGEST_FIELD = 0.015


def solve(atoms: Atoms, field: Array) -> Any:
    system = gto.M(atom=list(zip(atoms.symbols, atoms.positions, strict=True)), basis="6-31++g*", verbose=0)
    calculation = dft.RKS(system, xc="pbe0")
    calculation.grids.atom_grid = (40, 194)
    core = calculation.get_hcore() + np.einsum("x,xij->ij", field, system.intor("int1e_r"))
    calculation.get_hcore = lambda *_: core
    calculation.kernel()
    if not calculation.converged:
        raise RuntimeError(f"The SCF of {atoms.symbols} did not converge.")
    return calculation


def centres(calculation: Any) -> Array:
    """Foster and Boys's, in Å, by Jacobi rotations, which leave saddle points."""
    occupied = calculation.mo_coeff[:, calculation.mo_occ > 0]
    r = occupied.T @ calculation.mol.intor("int1e_r") @ occupied
    for _ in range(300):
        for i, j in itertools.combinations(range(r.shape[1]), 2):
            half = (r[:, i, i] - r[:, j, j]) / 2
            angle = np.arctan2(2 * half @ r[:, i, j], half @ half - r[:, i, j] @ r[:, i, j]) / 4
            turn = np.eye(r.shape[1])
            turn[np.ix_([i, j], [i, j])] = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
            r = turn.T @ r @ turn
    return np.asarray(np.einsum("xii->ix", r) * Bohr)


def forces(calculation: Any, field: Array) -> Array:
    system = calculation.mol
    moments = system.intor("int1e_irp").reshape(3, 3, system.nao, system.nao)
    by_function = 2 * np.einsum("x,xyij,ij->jy", field, moments, calculation.make_rdm1())
    on_electrons = np.array([by_function[start:end].sum(axis=0) for *_, start, end in system.aoslice_by_atom()])
    gradient = calculation.nuc_grad_method().set(grid_response=True).kernel()
    return np.asarray((on_electrons + np.outer(system.atom_charges(), field) - gradient) * Hartree / Bohr)


def label(atoms: Atoms, field: Array) -> Atoms:
    calculation = solve(atoms, field)
    pairs = centres(calculation)
    frame = Atoms(atoms.numbers, atoms.positions) + Atoms(["Es"] * len(pairs), pairs)
    frame.arrays["force"] = np.vstack([forces(calculation, field), 0 * pairs]).round(5)
    frame.info["energy"] = round((calculation.e_tot - atoms.numbers @ atoms.positions @ field / Bohr) * Hartree, 6)
    frame.info["efield"] = field
    return frame


def hydride(name: str) -> Atoms:
    atoms = molecule(name)
    frame = label(atoms, np.zeros(3))

    def dipole(field: Array) -> Array:
        return np.asarray(solve(atoms, field).dip_moment(unit="au", verbose=0))

    frame.info["dipole"] = dipole(np.zeros(3)) * Bohr
    slopes = [(dipole(step) - dipole(-step)) / 0.004 for step in 0.002 * np.eye(3)]
    frame.info["polarizability"] = np.ravel(slopes) * Bohr**3
    return frame


def rattled() -> Iterator[Atoms]:
    random = np.random.default_rng(1)
    for name, count in FRAMES.items():
        for _ in range(count):
            atoms = molecule(name)
            atoms.positions += random.normal(0, random.uniform(0.01, 0.05), atoms.positions.shape)
            field = random.normal(size=3)
            yield label(atoms, (field * STRONGEST_FIELD * random.uniform() ** 0.5 / np.linalg.norm(field)).round(6))


if __name__ == "__main__":
    ase.io.write(sys.argv[2], [hydride(name) for name in ("H2", "CH4", "NH3", "H2O")])
    ase.io.write(sys.argv[1], rattled())
