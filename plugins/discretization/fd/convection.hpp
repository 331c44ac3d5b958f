#pragma once

namespace fd {

/// How u' is taken in u'' = f(x, u, u'), from the slopes s- and s+ of the intervals beside a node.
enum class Convection { central, upwind, fitted };

/// The share of s- in u', where df/du' is `drift`. A positive drift carries information to the right.
///
/// Central differences are exact for parabolas. Fitting is exact for exp(drift x) instead. On equal intervals its
/// share is (1 + coth r - 1 / r) / 2 with r = drift h / 2, which is the scheme of Il'in, Allen and Southwell.
double share_of_left(Convection convection, double drift, double left_width, double right_width);

}  // namespace fd
