import numpy as np

from bvplab import methods


class Midpoint(methods.Discretization):
    """The implicit midpoint rule.

    On the first-order form z' = F(x, z, p) it is z[i+1] - z[i] = h F(x[i] + h/2, (z[i] + z[i+1]) / 2, p).
    u holds the n states at each node in turn, then the constants p. bvplab adds the Jacobian and error control.
    """

    name = "my-plugin"
    order = 2

    def residual(self, u: np.ndarray) -> np.ndarray:
        """n rows per interval, then the conditions."""
        z, p = self.unpack(u)  # a row per state, a column per node
        slopes = self.problem.slopes(self.points(0.5), (z[:, :-1] + z[:, 1:]) / 2, p)
        steps = np.diff(z) - np.diff(self.x) * slopes
        return np.concatenate([steps.T.ravel(), self.problem.conditions(z[:, self.condition_nodes], p)])

    def depends_on(self, row: int) -> list[int]:
        """The entries of u that a row reads. With these, a Jacobian costs a few residuals on any mesh."""
        n, interval = self.problem.state_count, row // self.problem.state_count
        nodes = [interval, interval + 1] if interval < len(self.x) - 1 else self.condition_nodes
        constants = [n * len(self.x) + j for j in range(self.problem.unknown_count)]
        return [n * node + state for node in nodes for state in range(n)] + constants
