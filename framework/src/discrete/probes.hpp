#pragma once

#include "discrete/equations.hpp"

/// What rounding errors in the discrete equations do to each quantity of their solution `u`. Each probe needs the
/// equations factored near `u`, and gives an empty result if they are not, or if the linear solver fails.
namespace bvplab {

/// The response to errors of random signs, as large as the rounding of each row's terms. It errs on the high side.
PerQuantity modelled_noise(Equations& equations, std::span<const double> u);

/// The same if each function were everywhere as large as it is anywhere. A solution that is next to zero where the
/// problem is sensitive hides that from the other probes.
PerQuantity levelled_noise(Equations& equations, std::span<const double> u);

/// The response to the rounding errors that the residual really makes. It does not see those of the problem's data.
PerQuantity sampled_noise(Equations& equations, std::span<const double> u);

}  // namespace bvplab
