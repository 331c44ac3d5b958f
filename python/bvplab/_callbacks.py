"""The callbacks of solve_bvp, as the real system on whole arrays that the solver takes."""

from collections.abc import Callable
from typing import Any

import numpy as np

Callback = Callable[..., Any]


# Complex numbers are split along axes that are turned by one radian. So both parts of a real or an imaginary function
# have about its size, and its errors are measured against that.
_TURN = np.exp(1j)


def _parts_of(array: np.ndarray) -> np.ndarray:
    return np.concatenate([array.real, array.imag])


def stacked(array: np.ndarray) -> np.ndarray:
    """One part of each row, and then the other."""
    return _parts_of(array * _TURN)


def unstacked(array: np.ndarray, axis: int = 0) -> np.ndarray:
    first, second = np.split(array, 2, axis)
    return (first + 1j * second) / _TURN


def _checked(result: Any, name: str, shape: tuple[int, ...], dtype: type) -> np.ndarray:
    array: np.ndarray = np.asarray(result, dtype, "C")
    if array.shape != shape:
        raise ValueError(f"`{name}` must return an array of shape {shape}, not {array.shape}.")
    return array


class Callbacks:
    """With the shapes and the types checked, and the singular term S y / (x - a) added."""

    def __init__(self, functions: dict[str, Callback | None], x: np.ndarray, y: np.ndarray, p: np.ndarray,
                 singular: np.ndarray | None) -> None:
        self._functions: dict[str, Any] = functions
        self._left, self._singular = x[0], singular
        self._n, self._k = len(y), len(p)
        self.dtype = complex if np.iscomplexobj(y) else float

    def has(self, name: str) -> bool:
        return self._functions[name] is not None

    def equations(self, x: np.ndarray, y: np.ndarray, p: np.ndarray | None) -> np.ndarray:
        fun = self._functions["fun"]
        term = None if self._singular is None else self._singular @ y / (x - self._left)
        f = _checked(fun(x, y, p) if self._k else fun(x, y), "fun", y.shape, self.dtype)
        return f if term is None else f + term

    def conditions(self, values: np.ndarray) -> np.ndarray:
        return _checked(self._at_ends("bc", values), "bc", (self._n + self._k,), self.dtype)

    def equations_jacobian(self, x: np.ndarray, y: np.ndarray, p: np.ndarray | None) -> list[np.ndarray]:
        """By y, and by p if there is one."""
        jac, n, k = self._functions["fun_jac"], self._n, self._k
        parts = self._parts(jac(x, y, p) if k else [jac(x, y)], "fun_jac", [(n, n, len(x)), (n, k, len(x))])
        if self._singular is not None:
            parts[0] = parts[0] + self._singular[:, :, None] / (x - self._left)
        return parts

    def conditions_jacobian(self, values: np.ndarray) -> list[np.ndarray]:
        """By y(a), by y(b), and by p if there is one."""
        n, k = self._n, self._k
        return self._parts(self._at_ends("bc_jac", values), "bc_jac", [(n + k, n), (n + k, n), (n + k, k)])

    def _at_ends(self, name: str, values: np.ndarray) -> Any:
        function, n = self._functions[name], self._n
        return function(values[:n], values[n:2 * n], values[2 * n:]) if self._k else function(values[:n], values[n:])

    def _parts(self, parts: Any, name: str, shapes: list[tuple[int, ...]]) -> list[np.ndarray]:
        shapes = shapes if self._k else shapes[:-1]
        if len(parts) != len(shapes):
            raise ValueError(f"`{name}` must return {len(shapes)} arrays, not {len(parts)}.")
        return [_checked(part, name, shape, self.dtype) for part, shape in zip(parts, shapes)]


class RealSystem:
    """What _core.solve_system calls. A Jacobian that is None is differenced."""

    def __init__(self, callbacks: Callbacks, uses_jacobians: bool) -> None:
        self.equations: Callback = callbacks.equations
        self.conditions: Callback = callbacks.conditions
        has_fun_jac, has_bc_jac = (uses_jacobians and callbacks.has(name) for name in ("fun_jac", "bc_jac"))
        self.equations_jacobian = self._joined(callbacks.equations_jacobian) if has_fun_jac else None
        self.conditions_jacobian = self._joined(callbacks.conditions_jacobian) if has_bc_jac else None

    @staticmethod
    def _joined(function: Callback) -> Callback:
        def joined(*arguments: Any) -> np.ndarray:
            parts = function(*arguments)
            if np.iscomplexobj(parts[0]):
                # The Cauchy-Riemann equations.
                parts = [np.concatenate([_parts_of(part), _parts_of(1j * part)], axis=1) for part in parts]
            return np.ascontiguousarray(np.concatenate(parts, axis=1))

        return joined


class SplitSystem(RealSystem):
    """A complex system of n functions and k parameters, as a real one of twice as many."""

    def __init__(self, callbacks: Callbacks, uses_jacobians: bool, n: int) -> None:
        super().__init__(callbacks, uses_jacobians)

        def at_points(function: Callback) -> Callback:
            return lambda x, y, p: function(x, unstacked(y), None if p is None else unstacked(p))

        def at_ends(function: Callback) -> Callback:
            return lambda values: function(np.concatenate(list(map(unstacked, np.split(values, [2 * n, 4 * n])))))

        equations, conditions = at_points(self.equations), at_ends(self.conditions)
        self.equations = lambda x, y, p: np.ascontiguousarray(stacked(equations(x, y, p)))
        self.conditions = lambda values: stacked(conditions(values))
        self.equations_jacobian = self.equations_jacobian and at_points(self.equations_jacobian)
        self.conditions_jacobian = self.conditions_jacobian and at_ends(self.conditions_jacobian)


class DomainGuard:
    """Lets the solver try values that the callbacks refuse, as math.sqrt and interp1d do outside their domains.

    An error counts as such a refusal, and gives NaN, only if it is a matter of the values: it comes again, and does not
    come for the guess. Any other is raised. `refusal` is the last one that the iterations met.
    """

    def __init__(self, system: RealSystem, x: np.ndarray, y: np.ndarray, p: np.ndarray) -> None:
        self._system, self._x, self._y, self._p = system, x, y, p
        self.refusal: Exception | None = None
        self._has_begun = False
        self.equations_jacobian = system.equations_jacobian and self._equations_jacobian
        self.conditions_jacobian = system.conditions_jacobian and self._conditions_jacobian

    def equations(self, x: np.ndarray, y: np.ndarray, p: np.ndarray | None) -> np.ndarray:
        self._has_begun = True
        try:
            return self._system.equations(x, y, p)
        except (ValueError, ArithmeticError) as error:
            return self._refused(error, self._system.equations, (x, y, p), self._guess_at(x))

    def conditions(self, values: np.ndarray) -> np.ndarray:
        try:
            return self._system.conditions(values)
        except (ValueError, ArithmeticError) as error:
            return self._refused(error, self._system.conditions, (values,), self._guessed_ends())

    def _equations_jacobian(self, x: np.ndarray, y: np.ndarray, p: np.ndarray | None) -> np.ndarray:
        assert self._system.equations_jacobian is not None
        try:
            return self._system.equations_jacobian(x, y, p)
        except (ValueError, ArithmeticError) as error:
            return self._refused(error, self._system.equations_jacobian, (x, y, p), self._guess_at(x))

    def _conditions_jacobian(self, values: np.ndarray) -> np.ndarray:
        assert self._system.conditions_jacobian is not None
        try:
            return self._system.conditions_jacobian(values)
        except (ValueError, ArithmeticError) as error:
            return self._refused(error, self._system.conditions_jacobian, (values,), self._guessed_ends())

    def _guess_at(self, x: np.ndarray) -> tuple[Any, ...]:
        return x, np.array([np.interp(x, self._x, row) for row in self._y]), self._p.copy() if len(self._p) else None

    def _guessed_ends(self) -> tuple[Any, ...]:
        return (np.concatenate([self._y[:, 0], self._y[:, -1], self._p]),)

    def _refused(self, error: Exception, function: Callback, given: tuple[Any, ...], guess: tuple[Any, ...]) -> Any:
        def result_for(arguments: tuple[Any, ...]) -> np.ndarray | None:
            try:
                return function(*arguments)
            except Exception:
                return None

        at_guess = result_for(guess)
        if at_guess is None or result_for(given) is not None:
            raise error
        if self._has_begun:
            self.refusal = error
        return np.full_like(at_guess, np.nan)
