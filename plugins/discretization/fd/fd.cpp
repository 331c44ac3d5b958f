#include "schemes.hpp"

#include <bvplab/plugin.hpp>

#include <algorithm>

namespace fd {
namespace {

bool reads_a_derivative(const bvplab::Condition& condition) {
    return std::ranges::any_of(condition.inputs, [](std::size_t input) { return input % 2 == 1; });
}

class FiniteDifferences final : public bvplab::Discretization {
public:
    explicit FiniteDifferences(const bvplab::Options& options) : one_sided_(options.text("boundary") == "one-sided") {}

    void configure(const bvplab::Problem& problem, double /*tolerance*/) override {
        three_points_ = fits_three_points(problem);
        has_derivative_end_ = std::ranges::any_of(problem.shape().conditions, reads_a_derivative);
    }

    [[nodiscard]] std::optional<std::string> why_not(const bvplab::Problem& /*problem*/) const override {
        if (three_points_ || !one_sided_) return std::nullopt;
        return "boundary=one-sided belongs to the three-point scheme, and this problem takes the box scheme";
    }

    [[nodiscard]] bvplab::Order order() const override {
        return one_sided_ && has_derivative_end_ ? bvplab::Order{1, 1} : bvplab::Order{2, 2};
    }

    [[nodiscard]] std::string description() const override {
        if (!three_points_) return "box scheme";
        if (!has_derivative_end_) return "central differences";
        return one_sided_ ? "central differences, one-sided ends" : "central differences, ghost nodes";
    }

    [[nodiscard]] std::unique_ptr<bvplab::DiscreteSystem> discretize(const bvplab::Problem& problem,
                                                                     const bvplab::Mesh& mesh,
                                                                     const bvplab::Hints& /*hints*/) const override {
        return three_points_ ? three_point_system(problem, mesh, one_sided_) : box_system(problem, mesh);
    }

private:
    bool one_sided_;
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
                     {"ghost", "one-sided"}}},
        .variants = {"", "boundary=one-sided"},
        .priority = 50,
    }));
}
