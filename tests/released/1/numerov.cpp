// Numerov's method for y'' = f(x, y) with given end values, on equal intervals of width h:
//
//     y[i-1] - 2 y[i] + y[i+1] = h^2 (f[i-1] + 10 f[i] + f[i+1]) / 12
#include <bvplab/plugin.hpp>

namespace numerov {

/// The unknowns are the values at the nodes. The rows of the two ends are the conditions.
class System : public bvplab::DiscreteSystem {
public:
    System(const bvplab::Problem& problem, const bvplab::Mesh& mesh)
        : problem_(problem), mesh_(mesh), last_(mesh.intervals()), samples_(problem, mesh.nodes()) {}

    [[nodiscard]] std::size_t size() const override { return last_ + 1; }

    void start(const bvplab::Solution& guess, std::span<double> y) override {
        for (std::size_t i = 0; i <= last_; ++i) y[i] = guess(mesh_[i]);
    }

    void residual(std::span<const double> y, std::span<double> r) override {
        for (std::size_t i = 0; i <= last_; ++i) samples_.z(0, i) = y[i];
        samples_.evaluate();
        const double h = mesh_.width(0);
        for (std::size_t i = 1; i < last_; ++i) {
            const double f = (samples_.f(0, i - 1) + 10 * samples_.f(0, i) + samples_.f(0, i + 1)) / 12;
            r[i] = y[i - 1] - 2 * y[i] + y[i + 1] - h * h * f;
        }
        // The conditions take y and y' at each end, and why_not() has seen to it that they ignore y'.
        const std::vector<double> ends{y[0], 0, y[last_], 0};
        std::vector<double> g(2);
        problem_.conditions(ends, g, {});
        const bool left_is_first = problem_.shape().conditions[0].inputs[0] == 0;
        r[0] = g[left_is_first ? 0 : 1];
        r[last_] = g[left_is_first ? 1 : 0];
    }

    /// From this, bvplab takes the Jacobian by differences, and sees that it is tridiagonal.
    [[nodiscard]] std::vector<std::size_t> depends_on(std::size_t row) const override {
        if (row == 0 || row == last_) return {row};
        return {row - 1, row, row + 1};
    }

    [[nodiscard]] bvplab::Solution solution(std::span<const double> y) override {
        return bvplab::Solution::from_nodes(problem_, mesh_, y, /*order=*/4);
    }

private:
    const bvplab::Problem& problem_;
    bvplab::Mesh mesh_;
    std::size_t last_;
    bvplab::Samples samples_;
};

class Method : public bvplab::Discretization {
public:
    [[nodiscard]] std::optional<std::string> why_not(const bvplab::Problem& problem) const override {
        const bvplab::ProblemShape& shape = problem.shape();
        if (problem.function_count() != 1 || problem.state_count() != 2 || problem.unknown_count() != 0)
            return "it takes one second-order equation";
        if (shape.interval.size() > 2 || problem.has_singular_end())
            return "it takes no breakpoint and no singular end";
        for (const bvplab::Dependence& entry : shape.jacobian) {
            if (entry.quantity == 1) return "the equation holds y'";
        }
        // Inputs 0 and 2 are y at the left and at the right end.
        using Inputs = std::vector<std::size_t>;
        const auto reads = [&](std::size_t input) {
            return shape.conditions[0].inputs == Inputs{input} || shape.conditions[1].inputs == Inputs{input};
        };
        if (!reads(0) || !reads(2)) return "it needs y itself given at each end";
        return std::nullopt;
    }

    [[nodiscard]] bvplab::Order order() const override { return {.at_nodes = 4, .between_nodes = 4}; }
    [[nodiscard]] bool needs_uniform_mesh() const override { return true; }

    [[nodiscard]] std::unique_ptr<bvplab::DiscreteSystem> discretize(const bvplab::Problem& problem,
                                                                     const bvplab::Mesh& mesh,
                                                                     const bvplab::Hints& /*hints*/) const override {
        return std::make_unique<System>(problem, mesh);
    }
};

}  // namespace numerov

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<numerov::Method>({.name = "numerov", .summary = "Numerov's method"}));
}
