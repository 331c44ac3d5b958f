// Keller's box scheme on the first-order form z' = F(x, z):  z[i+1] - z[i] = h F(x[i+1/2], (z[i] + z[i+1]) / 2).
#include "schemes.hpp"

#include <bvplab/samples.hpp>

#include <algorithm>

namespace fd {
namespace {

using bvplab::Mesh;
using bvplab::Problem;

std::vector<double> midpoints(const Mesh& mesh) {
    std::vector<double> x(mesh.intervals());
    for (std::size_t i = 0; i < x.size(); ++i) x[i] = mesh.point(i, 0.5);
    return x;
}

class Box final : public bvplab::DiscreteSystem {
public:
    Box(const Problem& problem, const Mesh& mesh)
        : problem_(&problem),
          mesh_(mesh),
          n_(problem.state_count()),
          first_constant_((mesh.intervals() + 1) * n_),
          samples_(problem, midpoints(mesh)),
          matrix_(mesh.intervals(), n_, problem.unknown_count(), mesh.nodes_at(problem.shape().condition_points)),
          condition_values_(matrix_.condition_width()) {}

    [[nodiscard]] std::size_t size() const override { return matrix_.size(); }
    [[nodiscard]] bvplab::Matrix& matrix() override { return matrix_; }
    [[nodiscard]] std::size_t quantity(std::size_t entry) const override {
        return entry < first_constant_ ? entry % n_ : n_ + entry - first_constant_;
    }

    void start(const bvplab::Solution& guess, std::span<double> u) override {
        const std::size_t nodes = mesh_.intervals() + 1;
        std::vector<double> z(first_constant_);
        guess.states(mesh_.nodes(), z);
        for (std::size_t i = 0; i < z.size(); ++i) u[i] = z[i % n_ * nodes + i / n_];
        std::ranges::copy(guess.unknowns(), u.data() + first_constant_);
    }

    void residual(std::span<const double> u, std::span<double> r) override { evaluate(u, r, false); }

    void linearize(std::span<const double> u, std::span<double> r) override {
        evaluate(u, r, true);
        const std::size_t width = 2 * n_ + problem_->unknown_count();
        const auto& entries = problem_->shape().jacobian;
        for (std::size_t i = 0; i < mesh_.intervals(); ++i) {
            const std::span<double> block = matrix_.interval(i);
            const auto subtract = [&](std::size_t row, std::size_t quantity, double derivative) {
                const double term = mesh_.width(i) * derivative;
                if (quantity < n_) block[row * width + quantity] -= term / 2;
                block[row * width + n_ + quantity] -= quantity < n_ ? term / 2 : term;
            };
            std::ranges::fill(block, 0.0);
            for (std::size_t state = 0, function = 0; state < n_; ++state) {
                block[state * width + state] -= 1;
                block[state * width + n_ + state] += 1;
                if (state + 1 < problem_->first_state(function + 1)) {
                    subtract(state, state + 1, 1);
                } else {
                    ++function;
                }
            }
            for (std::size_t e = 0; e < entries.size(); ++e) {
                subtract(problem_->first_state(entries[e].equation + 1) - 1, entries[e].quantity,
                         samples_.jacobian(e, i));
            }
        }
    }

    [[nodiscard]] bvplab::Solution solution(std::span<const double> u) override {
        return bvplab::Solution::from_nodes(*problem_, mesh_, u.first(first_constant_), 4, u.subspan(first_constant_));
    }

private:
    void evaluate(std::span<const double> u, std::span<double> r, bool with_jacobian) {
        const std::size_t intervals = mesh_.intervals();
        for (std::size_t state = 0; state < n_; ++state) {
            for (std::size_t i = 0; i < intervals; ++i)
                samples_.z(state, i) = (u[i * n_ + state] + u[(i + 1) * n_ + state]) / 2;
        }
        const auto constants = u.subspan(first_constant_);
        with_jacobian ? samples_.evaluate_with_jacobian(constants) : samples_.evaluate(constants);
        for (std::size_t state = 0, function = 0; state < n_; ++state) {
            const bool is_last = state + 1 == problem_->first_state(function + 1);
            for (std::size_t i = 0; i < intervals; ++i) {
                const double slope = is_last ? samples_.f(function, i) : samples_.z(state + 1, i);
                r[i * n_ + state] = u[(i + 1) * n_ + state] - u[i * n_ + state] - mesh_.width(i) * slope;
            }
            function += is_last ? 1 : 0;
        }
        for (std::size_t place = 0; place < condition_values_.size(); ++place)
            condition_values_[place] = u[matrix_.condition_column(place)];
        problem_->conditions(condition_values_, r.subspan(intervals * n_),
                             with_jacobian ? matrix_.conditions() : std::span<double>());
    }

    const Problem* problem_;
    Mesh mesh_;
    std::size_t n_, first_constant_;
    bvplab::Samples samples_;
    bvplab::AlmostBlockDiagonalMatrix matrix_;
    std::vector<double> condition_values_;
};

}  // namespace

std::unique_ptr<bvplab::DiscreteSystem> box_system(const Problem& problem, const Mesh& mesh) {
    return std::make_unique<Box>(problem, mesh);
}

}  // namespace fd
