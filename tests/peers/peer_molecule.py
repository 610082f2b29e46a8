"""The structure on which embeddings are compared with their peers."""

import numpy as np

SPECIES = {1: "H", 6: "C", 8: "O"}
NUMBERS = np.array([6, 8, 1, 1, 6, 1])
POSITIONS = np.array(
    [[0, 0, 0], [1.3, 0.2, -0.1], [-0.5, 0.9, 0.3], [1.7, -0.6, 0.4], [-0.7, -1.2, -0.5], [-1.6, -1.0, 0.2]]
)
