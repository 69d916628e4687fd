"""The way from a user's problem to the model that is searched, and from a solution back."""

from typing import Protocol

import lazy_loader
import numpy as np

# Components reach these as attributes, so that reading an algorithm does not import scipy.
__getattr__ = lazy_loader.attach(__name__, ["clauses", "contraction", "layouts", "penalties"])[0]


class Reduction(Protocol):
    """Links a problem or a model to a simpler model. Vectors are of zeros and ones (int8)."""

    @property
    def kept(self) -> np.ndarray:
        """For each variable of the simpler model, its place among the original ones."""

    def lift(self, x: np.ndarray, ties: np.ndarray | None = None) -> np.ndarray:
        """The original solution that x stands for. Values that do not matter are as in `ties`."""

    def project(self, x: np.ndarray) -> np.ndarray:
        """The simpler model's solution that is nearest to the original x."""
