// Sturm-Liouville problems by the constant perturbation method, with the eigenvalues counted by Prüfer's angle.
#include "roots.hpp"

#include <bvplab/plugin.hpp>

#include <algorithm>

namespace perturbation {
namespace {

using Conditions = std::array<std::array<double, 2>, 2>;

/// The factors of y and y' in the condition at each end.
Conditions separated_conditions(const bvplab::Problem& problem) {
    if (problem.function_count() != 1 || problem.state_count() != 2)
        throw Refusal{"it takes one equation of second order"};
    const Refusal coupled{"it takes one condition at each end, without the eigenvalue"};
    if (problem.shape().condition_points != std::vector{problem.left(), problem.right()}) throw coupled;
    // Two rows of the derivatives by y and y' at each end, and by mu.
    std::array<std::array<double, 10>, 2> jacobians{};
    std::array<double, 2> g{};
    problem.conditions(std::array<double, 5>{}, g, jacobians[0]);
    problem.conditions(std::array<double, 5>{0, 0, 0, 0, 0x1p300}, g, jacobians[1]);
    const std::span<const double> rows = jacobians[0];
    const auto reads = [&](std::size_t row, std::size_t side) {
        return rows[5 * row + 2 * side] != 0 || rows[5 * row + 2 * side + 1] != 0;
    };
    const std::size_t left = reads(0, 0) ? 0 : 1;
    const std::size_t right = 1 - left;
    if (jacobians[0] != jacobians[1] || !reads(left, 0) || reads(left, 1) || reads(right, 0) || !reads(right, 1))
        throw coupled;
    return {{{rows[5 * left], rows[5 * left + 1]}, {rows[5 * right + 2], rows[5 * right + 3]}}};
}

class Method final : public bvplab::Eigensolver {
public:
    [[nodiscard]] bvplab::Order order() const override { return {points, points}; }

    [[nodiscard]] bvplab::LowestEigenvalues lowest(const bvplab::Problem& problem,
                                                   const bvplab::EigenvalueRequest& request) override try {
        const Conditions conditions = separated_conditions(problem);
        for (std::size_t side = 0; side < 2; ++side) {
            if (request.is_singular_end.at(side) && conditions.at(side)[1] != 0)
                throw Refusal{"at a singular end it takes only the condition that the function is zero"};
        }
        const std::vector<Sector> sectors = sectors_for(problem, request);
        const std::vector<Sector> halves = halves_of(problem, request, sectors);
        std::vector<double> rougher = roots_of(path_through(sectors, conditions), request.count, request.tolerance, {});
        std::vector<double> values =
            roots_of(path_through(halves, conditions), request.count, request.tolerance, rougher);
        return {bvplab::Outcome::success(), std::move(values), std::move(rougher), halves.size()};
    } catch (const Refusal& refusal) {
        return {{bvplab::Status::not_applicable, refusal.reason}};
    }
};

}  // namespace
}  // namespace perturbation

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<perturbation::Method>(
        {.name = "perturbation",
         .summary = "Sturm-Liouville eigenvalues by constant perturbation, at the same cost for any index",
         .priority = 50}));
}
