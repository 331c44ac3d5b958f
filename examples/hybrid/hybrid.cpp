// The hybrid scheme of Stynes and Roos for -k u'' + b u' + c u = f with given end values, on any mesh: central
// differences at a node where they are stable, and elsewhere the equation at the middle of the interval upstream.
#include <bvplab/plugin.hpp>
#include <bvplab/samples.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace hybrid {

/// Each node, and after it the middle of the next interval.
std::vector<double> nodes_and_middles(const bvplab::Mesh& mesh) {
    const bvplab::Mesh halved = mesh.halved();
    return {halved.nodes().begin(), halved.nodes().end()};
}

class System : public bvplab::DiscreteSystem {
public:
    System(const bvplab::Problem& problem, const bvplab::Mesh& mesh, bvplab::ConservativeForm form)
        : problem_(problem), mesh_(mesh), last_(mesh.intervals()), form_(std::move(form)) {}

    [[nodiscard]] std::size_t size() const override { return last_ + 1; }

    void start(const bvplab::Solution& guess, std::span<double> u) override {
        for (std::size_t i = 0; i <= last_; ++i) u[i] = guess(mesh_[i]);
    }

    void residual(std::span<const double> u, std::span<double> r) override {
        const auto slope = [&](std::size_t interval) {
            return (u[interval + 1] - u[interval]) / mesh_.width(interval);
        };
        for (std::size_t i = 1; i < last_; ++i) {
            const double span = mesh_[i + 1] - mesh_[i - 1];
            const double diffusion = (form_.k[2 * i + 1] * slope(i) - form_.k[2 * i - 1] * slope(i - 1)) / (span / 2);
            const std::size_t upstream = form_.b[2 * i] > 0 ? i - 1 : i;
            const bool is_central = std::abs(form_.b[2 * i]) * mesh_.width(upstream) < 2 * form_.k[2 * i];
            const std::size_t at = is_central ? 2 * i : 2 * upstream + 1;
            const double drift = is_central ? (u[i + 1] - u[i - 1]) / span : slope(upstream);
            const double value = is_central ? u[i] : (u[upstream] + u[upstream + 1]) / 2;
            r[i] = form_.b[at] * drift + form_.c[at] * value - form_.f[at] - diffusion;
        }
        // The conditions take u and u' at each end, and why_not() has seen to it that they ignore u'.
        std::array<double, 2> g{};
        problem_.conditions(std::array{u[0], 0.0, u[last_], 0.0}, g, {});
        const bool left_is_first = problem_.shape().conditions[0].inputs[0] == 0;
        r[0] = g[left_is_first ? 0 : 1];
        r[last_] = g[left_is_first ? 1 : 0];
    }

    [[nodiscard]] std::vector<std::size_t> depends_on(std::size_t row) const override {
        if (row == 0 || row == last_) return {row};
        return {row - 1, row, row + 1};
    }

    [[nodiscard]] bvplab::Solution solution(std::span<const double> u) override {
        return bvplab::Solution::from_elements(problem_, mesh_, u);
    }

private:
    const bvplab::Problem& problem_;
    bvplab::Mesh mesh_;
    std::size_t last_;
    bvplab::ConservativeForm form_;
};

class Method : public bvplab::Discretization {
public:
    [[nodiscard]] std::optional<std::string> why_not(const bvplab::Problem& problem) const override {
        if (!conservative_form(problem, std::array{problem.left()})) return "it takes one linear second-order equation";
        if (problem.shape().interval.size() > 2 || problem.has_singular_end())
            return "it takes no breakpoint and no singular end";
        for (const std::size_t end_value : {0, 2}) {
            if (std::ranges::count(problem.shape().conditions, std::vector{end_value}, &bvplab::Condition::inputs) != 1)
                return "it needs u itself given at each end";
        }
        return std::nullopt;
    }

    [[nodiscard]] bvplab::Order order() const override { return {.at_nodes = 2, .between_nodes = 2}; }
    [[nodiscard]] bvplab::Rates declared_rates() const override { return {.derivative_order = 1, .is_uniform = true}; }

    [[nodiscard]] std::unique_ptr<bvplab::DiscreteSystem> discretize(const bvplab::Problem& problem,
                                                                     const bvplab::Mesh& mesh,
                                                                     const bvplab::Hints& /*hints*/) const override {
        return std::make_unique<System>(
            problem, mesh, conservative_form(problem, nodes_and_middles(mesh)).value_or(bvplab::ConservativeForm()));
    }
};

}  // namespace hybrid

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(
        bvplab::make_plugin<hybrid::Method>({.name = "hybrid", .summary = "Central and midpoint upwind differences"}));
}
