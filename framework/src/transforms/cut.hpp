#pragma once

#include "transforms/forwarding.hpp"

#include <bvplab/internal/posed.hpp>

#include <array>

namespace bvplab {

/// The left and the right end.
using Ends = std::array<double, 2>;

/// A problem with its infinite ends, and the conditions at them, moved to finite places.
class CutProblem : public ForwardingProblem {
public:
    /// A finite end stays as it is.
    CutProblem(const Problem& problem, Ends ends);
    /// Keeps alive the problem whose standard form is cut.
    CutProblem(std::unique_ptr<Problem> owner, Ends ends);

    [[nodiscard]] std::vector<Feature> features() const override;
    [[nodiscard]] std::unique_ptr<Problem> with_rounded_jumps(const Solution& solution, double share) const override;

private:
    std::unique_ptr<Problem> kept_;
};

/// The same with the two states at each cut end exchanged in the conditions, so that y = 0 there becomes y' = 0.
/// For a problem with two states.
std::unique_ptr<Problem> cut_with_free_ends(const Problem& problem, Ends ends);

/// The conditions of `cut`, a standard form of `posed`, are not finite where the points of that are out of order.
std::unique_ptr<Problem> with_points_kept_in_order(const Problem& cut, const PosedProblem& posed);

/// g + shifts = 0 in place of g = 0.
std::unique_ptr<Problem> with_shifted_conditions(const Problem& problem, std::vector<double> shifts);

}  // namespace bvplab
