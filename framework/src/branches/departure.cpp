#include "branches/departure.hpp"

#include "branches/step_control.hpp"

namespace bvplab {
namespace {

constexpr CorrectorGoal departing{1e-9, 10};
constexpr int most_tries = 40;
constexpr double stride_factor = 3;
/// What the nonlinear terms may change, in the parameter or beside the distance: enough to be a regular point, and
/// little enough to have passed nothing.
constexpr double least_effect = 1e-3;
constexpr double most_effect = 2e-2;
/// A branch grows to some times the size of its first point before it bends much.
constexpr double growth_ahead = 5;

}  // namespace

Departure depart(Curve& curve, const Vector& branch_point, const Vector& across) {
    const Members& members = curve.members();
    const PerQuantity first_scales = curve.scales();
    const PerQuantity base = curve.measured(branch_point);
    const PerQuantity direction = curve.measured(across);
    bool is_from_zero = true;
    for (std::size_t i = 0; i < base.size(); ++i)
        is_from_zero &= direction[i] == 0 || base[i] < least_effect * first_scales[i];
    Departure result{.trouble = "no solution was found across it"};
    double distance = 2 * first_step;
    bool has_shrunk = false;
    for (int attempt = 0; attempt < most_tries; ++attempt) {
        result.least_scales = direction;
        for (double& scale : result.least_scales) scale *= growth_ahead * distance;
        PerQuantity scales = first_scales;
        for (std::size_t i = 0; is_from_zero && i < scales.size(); ++i)
            scales[i] = result.least_scales[i] > 0 ? result.least_scales[i] : scales[i];
        curve.rescale(scales, parameter_of(branch_point));
        const Vector start = branch_point + distance * across;
        std::optional<CurvePoint> point = curve.correct(start, curve.dual(across) / curve.norm(across), departing);
        const double effect = point ? curve.norm(point->at - start) : infinity;
        const double rise = point ? parameter_of(point->at) - parameter_of(branch_point) : 0;
        result.leaves_range =
            point && (parameter_of(point->at) - members.from()) * (parameter_of(point->at) - members.to()) > 0;
        if (!point || effect > most_effect || result.leaves_range ||
            rise * parameter_of(point->tangent) < -epsilon * curve.parameter_scale() * curve.parameter_scale()) {
            distance /= stride_factor;
            has_shrunk = true;
        } else if (effect < least_effect && is_from_zero && !has_shrunk) {
            distance *= stride_factor;
            result.trouble = "its solutions are multiples of each other, all at one value";
        } else {
            curve.normalize(*point);
            result.point = std::move(point);
            break;
        }
    }
    return result;
}

}  // namespace bvplab
