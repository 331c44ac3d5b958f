import numpy as np

from bvplab import methods


class HalvedNewton(methods.NonlinearSolver):
    """Newton's method, with steps that are halved until the next correction is smaller than this one.

    The task holds the equations, the linear solver that the user chose, a norm, and the test of convergence.
    """

    name = "my-plugin"
    max_iterations = methods.option(50, "the most iterations on one mesh", least=1)

    def solve(self, task: methods.NonlinearTask, u: np.ndarray) -> np.ndarray:
        for _ in range(self.max_iterations):
            step = task.solve(task.linearize(u))
            if (root := task.finish(u, step)) is not None:
                return root
            task.rescale(u, step)
            size = task.norm(step)
            for damping in 0.5 ** np.arange(14):
                r = task.residual(u - damping * step)
                # A tiny step may be all rounding.
                if np.isfinite(r).all() and (task.norm(task.solve(r)) < size or size < 1e-8):
                    break
            else:
                raise methods.GiveUp("my-plugin found no step that helps")
            u = u - damping * step
            task.report(u, size, damping)  # Counts the iteration, and shows it with --trace.
        raise methods.GiveUp("my-plugin reached max_iterations")
