import numpy as np

from bvplab import methods


class Inverse(methods.LinearSolver):
    """The inverse of the equilibrated matrix.

    It takes any structure as a dense matrix. a.rows, a.columns and a.values are what a sparse solver needs.
    """

    name = "my-plugin"

    def prepare(self, a: methods.Matrix) -> None:
        """Called once per Jacobian."""
        if a.size > 4000:
            raise methods.GiveUp("my-plugin takes at most 4000 unknowns")
        scaled = a.dense() * a.column_scales
        row_sizes = np.abs(scaled).max(axis=1)
        if not row_sizes.all():
            raise methods.GiveUp("my-plugin met a row of zeros", is_singular=True)
        self.inverse = a.column_scales[:, None] * np.linalg.inv(scaled / row_sizes[:, None]) / row_sizes

    def solve(self, b: np.ndarray) -> np.ndarray:
        """Called for each right-hand side."""
        return self.inverse @ b
