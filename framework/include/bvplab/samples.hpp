#pragma once

#include <bvplab/problem.hpp>

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace bvplab {

/// A problem's equations at a set of points: set z(), call evaluate(), read f().
/// It refers to the problem and must not outlive it. Indices are not checked.
class BVPLAB_API Samples {
public:
    Samples(const Problem& problem, std::span<const double> x);

    /// Moves to as many other points.
    void move_to(std::span<const double> x);
    void evaluate(std::span<const double> unknowns = {});
    void evaluate_with_jacobian(std::span<const double> unknowns = {});

    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] double& z(std::size_t state, std::size_t point) { return z_[state * size_ + point]; }
    [[nodiscard]] double z(std::size_t state, std::size_t point) const { return z_[state * size_ + point]; }
    /// All states, one row of size() numbers each, as Solution::states() writes them.
    [[nodiscard]] std::span<double> states() { return z_; }
    [[nodiscard]] double f(std::size_t function, std::size_t point) const { return f_[function * size_ + point]; }
    /// The derivative that ProblemShape::jacobian[entry] names, as of the last evaluate_with_jacobian().
    [[nodiscard]] double jacobian(std::size_t entry, std::size_t point) const {
        return jacobian_[entry * size_ + point];
    }

private:
    const Problem* problem_;
    std::unique_ptr<Evaluator> evaluator_;
    std::size_t size_;
    std::vector<double> z_, f_, jacobian_;
};

/// The coefficients of -(k u')' + b u' + c u = f at some points, with the k of Problem::diffusion().
struct ConservativeForm {
    std::vector<double> k, b, c, f;
};

/// Nothing unless the problem is one linear second-order equation without unknowns.
[[nodiscard]] BVPLAB_API std::optional<ConservativeForm> conservative_form(const Problem& problem,
                                                                           std::span<const double> x);

}  // namespace bvplab
