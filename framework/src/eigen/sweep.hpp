#pragma once

#include "eigen/pencil.hpp"

#include <optional>

namespace bvplab {

/// The eigenvalues of an affine pencil from about `floor` upward, by real part and without a gap: `count` and
/// perhaps some more, or all that there are. Only the first `count` have functions.
std::vector<EigenPair> sweep_upward(Pencil& pencil, double floor, std::size_t count);

/// The lowest eigenvalue that the mesh shows well below `lowest`, if it shows any.
std::optional<double> search_downward(Pencil& pencil, double lowest, const Asymptotics& asymptotics, const Mesh& mesh);

/// Newton's method on T(mu) u = 0 from a good approximation, for a pencil that need not be affine. Returns mu.
double polish(Pencil& pencil, const EigenPair& start);

}  // namespace bvplab
