"""Prints special_values.txt: each function and its derivative at its edges, from mpmath in 150 digits."""
import mpmath as mp

mp.mp.dps = 150
SMALL = [1e-30, 1e-9, 8e-7, 9.9e-4, 1.1e-3]
BELOW_ONE = [1 - 2.0**-40, 1 - 1e-6]
ABOVE_ONE = [1 + 2.0**-40, 1 + 1e-6]


def both_signs(points):
    return points + [-point for point in points]


def cases():
    near_zero = [0] + both_signs([1e-30, 1e-9])
    for name in "sin cos tan sec atan asinh".split():
        yield f"{name}(y)", getattr(mp, name), near_zero + [1.5707963267948966, 3.141592653589793, -1e15]
    for name in "exp sinh cosh tanh sech".split():
        yield f"{name}(y)", getattr(mp, name), near_zero + both_signs([20, 100])
    for name in "csc cot csch coth acot acsch".split():
        yield f"{name}(y)", getattr(mp, name), both_signs([1e-30, 1e-9, 40])
    for name in "asin acos atanh".split():
        yield f"{name}(y)", getattr(mp, name), near_zero + both_signs(BELOW_ONE)
    for name in "acosh asec acsc acoth".split():
        yield f"{name}(y)", getattr(mp, name), ABOVE_ONE + [1e30]
    yield "asech(y)", mp.asech, [1e-30] + BELOW_ONE
    for name in "sqrt cbrt log log10".split():
        yield f"{name}(y)", getattr(mp, name), [1e-300, 1e300] + BELOW_ONE
    yield "hypot(y, 2*y)", lambda y: mp.hypot(y, 2 * y), both_signs([1e-150, 1e150])
    yield "atan2(y, -1)", lambda y: mp.atan2(y, -1), both_signs([1e-30, 1e30])
    yield "erf(y)", mp.erf, near_zero + both_signs([6, 10])
    yield "erfc(y)", mp.erfc, near_zero + [-6, 6, 26]
    yield "gamma(y)", mp.gamma, both_signs([1e-30, 1e-9, 170.5]) + [1, 2, -1 + 1e-9, -3 - 1e-9]
    yield "airy_ai(y)", mp.airyai, [0] + both_signs(SMALL + [1, 100]) + [-1000]
    yield "airy_bi(y)", mp.airybi, [0] + both_signs(SMALL + [1, 100]) + [-1000]
    for name in "besselj bessely besseli besselk".split():
        for order in [0, 1, -1, 5, 0.5, -0.5, 1 / 3, -1 / 3, -2.5]:
            points = [1e-30, 1e-7, 2, 600]
            if name in ("besselj", "besseli") and order == round(order):
                points += [0, -1e-7, -30]
            # I of a whole order is even in it, and mpmath's series fails on the negative one.
            same = 1 if (name, order) == ("besseli", -1) else order
            yield f"{name}({order}, y)", lambda y, f=getattr(mp, name), n=same: mp.re(f(n, y)), points


for text, function, points in cases():
    for point in points:
        y = mp.mpf(point)
        step = mp.mpf("1e-35") * abs(y)
        slope = (function(y + step) - function(y - step)) / (2 * step) if y else mp.chop(mp.diff(function, 0), 1e-60)
        print(f"{text};{float(point)!r};{float(function(y))!r};{float(slope)!r}")
