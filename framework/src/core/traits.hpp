#pragma once

#include <bvplab/discretization.hpp>

namespace bvplab {

/// What a configured discretization declares of itself. The drivers ask this, never which method it is.
struct MethodTraits {
    /// Between the nodes it is that of the worst state, since the tolerance covers them all.
    Order order{};
    /// The order of the error that the estimate sees, for which meshes are designed.
    int estimated_order = 1;
    /// It brings a method of another order that estimates its error on the same mesh. Else the mesh is halved.
    bool estimates_own_error = false;
    /// Only the number of its intervals can be chosen: they are equal, or it places the nodes itself.
    bool refines_as_a_whole = false;
    bool has_own_nodes = false;
    bool is_exponential = false;

    /// Whether a solve and its estimate sample the equations so thinly, or at such related points, that both could
    /// miss a periodic term.
    [[nodiscard]] bool may_alias() const { return !estimates_own_error || estimated_order < 4; }
    /// How near to a node the equations are sampled, as a share of the interval: about 2 / p^2 at order p.
    [[nodiscard]] double gap_at_nodes() const;
};

/// `method` is configured for `problem`. `companion` is its own, or nullptr.
MethodTraits traits_of(const Problem& problem, const Discretization& method, const Discretization* companion);

}  // namespace bvplab
