import numpy as np

from bvplab import methods


class Geometric(methods.MeshFamily):
    """Widths that grow by a constant factor from the left end."""

    name = "my-plugin"
    # An option may be an expression in the problem's parameters, as in --mesh my-plugin:ratio=1/eps.
    ratio = methods.option(20.0, "about the last width over the first", least=1.001)

    def nodes(self, problem: methods.StandardProblem, intervals: int) -> np.ndarray:
        """To refuse a problem or a number of intervals, add why_not(). problem.parameters has the parameters."""
        share = (self.ratio ** np.linspace(0, 1, intervals + 1) - 1) / (self.ratio - 1)
        return (1 - share) * problem.left + share * problem.right
