#include "schemes.hpp"

#include <bvplab/plugin.hpp>

#include <algorithm>
#include <cmath>

namespace fd {
namespace {

bool reads_a_derivative(const bvplab::Condition& condition) {
    return std::ranges::any_of(condition.inputs, [](std::size_t input) { return input % 2 == 1; });
}

/// A cubic through four nodes swings widely where their distances differ by orders of magnitude.
bool has_unequal_intervals(const bvplab::Mesh& mesh) {
    constexpr double rounding_allowance = 1e-6;
    for (std::size_t i = 1; i < mesh.intervals(); ++i) {
        if (std::abs(mesh.width(i) - mesh.width(i - 1)) > rounding_allowance * mesh.width(i) &&
            !std::ranges::binary_search(mesh.breaks(), i))
            return true;
    }
    return false;
}

Convection convection_of(const std::string& name) {
    return name == "upwind" ? Convection::upwind : name == "fitted" ? Convection::fitted : Convection::central;
}

class FiniteDifferences final : public bvplab::Discretization {
public:
    explicit FiniteDifferences(const bvplab::Options& options)
        : one_sided_(options.text("boundary") == "one-sided"), convection_(convection_of(options.text("convection"))) {}

    void configure(const bvplab::Problem& problem, double tolerance) override {
        three_points_ = fits_three_points(problem);
        has_derivative_end_ = std::ranges::any_of(problem.shape().conditions, reads_a_derivative);
        has_drift_ = std::ranges::any_of(problem.shape().jacobian, [](bvplab::Dependence entry) {
            return entry.quantity == 2 * entry.equation + 1;
        });
        has_fixed_mesh_ = tolerance == 0;
    }

    [[nodiscard]] std::optional<std::string> why_not(const bvplab::Problem& /*problem*/) const override {
        if (three_points_ || (!one_sided_ && convection_ == Convection::central)) return std::nullopt;
        return std::string(one_sided_ ? "boundary=one-sided" : "the option convection") +
               " belongs to the three-point scheme, and this problem takes the box scheme";
    }

    [[nodiscard]] bvplab::Order order() const override {
        const bool is_first_order =
            (one_sided_ && has_derivative_end_) || (convection_ == Convection::upwind && has_drift_);
        return is_first_order ? bvplab::Order{1, 1} : bvplab::Order{2, 2};
    }

    [[nodiscard]] bvplab::Rates declared_rates() const override {
        return {.derivative_order = has_fixed_mesh_ && convection_ != Convection::central ? 1 : 0,
                .is_uniform = convection_ == Convection::upwind};
    }

    [[nodiscard]] std::string description() const override {
        if (!three_points_) return "box scheme";
        const std::string inner = convection_ == Convection::upwind   ? "upwind differences"
                                  : convection_ == Convection::fitted ? "exponential fitting"
                                                                      : "central differences";
        return inner + (!has_derivative_end_ ? "" : one_sided_ ? ", one-sided ends" : ", ghost nodes");
    }

    [[nodiscard]] std::unique_ptr<bvplab::DiscreteSystem> discretize(const bvplab::Problem& problem,
                                                                     const bvplab::Mesh& mesh,
                                                                     const bvplab::Hints& /*hints*/) const override {
        if (!three_points_) return box_system(problem, mesh);
        // On a mesh that the user has shaped, the scheme and its function are those of the literature.
        const bool is_shaped = has_fixed_mesh_ && has_unequal_intervals(mesh);
        const bool is_broken_line = is_shaped || (has_fixed_mesh_ && convection_ != Convection::central);
        return three_point_system(problem, mesh, {one_sided_, convection_, is_broken_line, is_shaped});
    }

private:
    bool one_sided_;
    Convection convection_;
    bool has_drift_ = false;
    bool has_fixed_mesh_ = false;
    bool three_points_ = false;
    bool has_derivative_end_ = false;
};

}  // namespace
}  // namespace fd

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<fd::FiniteDifferences>({
        .name = "fd",
        .summary = "Central differences for second-order equations, and the box scheme for all others",
        .options = {{"boundary",
                     "ghost",
                     "a derivative at an end: by a ghost node (order 2) or one-sided (order 1)",
                     {"ghost", "one-sided"}},
                    {"convection",
                     "central",
                     "the first derivative: upwind has order 1; fitted is Il'in, Allen and Southwell's",
                     {"central", "upwind", "fitted"}}},
        .variants = {"", "boundary=one-sided", "convection=upwind", "convection=fitted"},
        .priority = 50,
    }));
}
