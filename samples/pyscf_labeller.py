"""Labels one structure with PySCF: python pyscf_labeller.py IN.extxyz OUT.extxyz

Any code that ASE drives can take its place: set `atoms.calc`, ask for the forces, and write the atoms.
"""

import sys

import ase.io
from ase.units import Bohr, Hartree
from pyscf import dft, gto

atoms = ase.io.read(sys.argv[1])
calculation = dft.RKS(gto.M(atom=list(zip(atoms.symbols, atoms.positions, strict=True)), basis="6-31g"), xc="pbe")
calculation.grids.level = 1
calculation.kernel()
if not calculation.converged:  # Doubtful frames often have stretched bonds, which need the second-order solver.
    calculation = calculation.reset().newton()
    calculation.kernel(dm0=calculation.get_init_guess())
if not calculation.converged:
    sys.exit("The SCF did not converge.")
atoms.info["energy"] = calculation.e_tot * Hartree
atoms.arrays["forces"] = -calculation.nuc_grad_method().set(grid_response=True).kernel() * Hartree / Bohr
ase.io.write(sys.argv[2], atoms)
