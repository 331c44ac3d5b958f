#pragma once

#include <bvplab/problem.hpp>

namespace bvplab {

/// Under convection all solutions of a linear equation share a factor exp(integral of the modes' mean rate), as
/// exp(v x / 2) for y'' = v y'. Divided by it they are of one size along the interval, and their errors count alike.
class Envelope {
public:
    /// One that is flat.
    Envelope() = default;
    /// It is flat unless the linear `problem` is one equation with separated conditions, and the factor matters.
    explicit Envelope(const Problem& problem);

    [[nodiscard]] bool is_flat() const { return logarithms_.empty(); }
    /// The factor, of which the largest is 1.
    [[nodiscard]] double operator()(double x) const;

private:
    double left_ = 0, step_ = 1;
    std::vector<double> logarithms_;  ///< At equal steps.
};

}  // namespace bvplab
