"""The field along a path through any air: a wide-angle split-step parabolic equation.

Describe a `Link` and its `Air`. `solve_losses` then gives the loss at the far antenna in many airs
at once, and `solve_field` the whole field in one. Both choose their own `Grid`.
docs/methods/propagation.md has the method.
"""

from .field import Field, solve_field
from .grid import Grid, TooLarge, TooSteep
from .losses import Solution, solve_losses
from .problem import CONDUCTOR, Air, Beam, Link, Profile

__all__ = [
    "CONDUCTOR",
    "Air",
    "Beam",
    "Field",
    "Grid",
    "Link",
    "Profile",
    "Solution",
    "TooLarge",
    "TooSteep",
    "solve_field",
    "solve_losses",
]
