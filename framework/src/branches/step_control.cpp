#include "branches/step_control.hpp"

#include <algorithm>
#include <cmath>

namespace bvplab {
namespace {

constexpr double usual_turn = 0.15;
constexpr double sharpest_turn = 0.4;
/// Of the step's length.
constexpr double usual_correction = 0.04;
constexpr double largest_correction = 0.25;
constexpr int usual_iterations = 3;
constexpr double most_growth = 1.7;
/// The slope comes from a difference, and has no sign below this.
constexpr double least_slope = 1e-7;
/// A test function that dips below this share of its values at both ends may well cross zero twice.
constexpr double deep_dip = 0.3;
/// What the logarithm of the determinant may miss its model by, and in addition as a share of its bend.
constexpr double broken_trend = 0.5;
constexpr double share_of_bend = 0.1;
/// Half way between the bend without a zero and the least with one.
constexpr double least_bend = 2;
/// From this ratio of its ends, a range spans decades.
constexpr double wide_ratio = 20;
constexpr double ratios_per_scale = 3;

/// The least value between 0 and 1 of the parabola with these values there and this coefficient of t^2.
double least_of_parabola(double first, double last, double curvature) {
    const double vertex = curvature > 0 ? std::clamp(0.5 - (last - first) / (2 * curvature), 0.0, 1.0) : 0;
    return std::min(last, std::lerp(first, last, vertex) + curvature * vertex * (vertex - 1));
}

bool dips(double first, double last, double curvature) {
    return least_of_parabola(first, last, curvature) < deep_dip * std::min(first, last);
}

}  // namespace

bool passes_fold(const BranchStep& step) {
    return (step.first_slope < 0) != (step.last_slope < 0) &&
           std::abs(step.first_slope - step.last_slope) > least_slope;
}

double turning_share(const BranchStep& step) {
    const double curvature = 3 * (step.first_slope + step.last_slope) - 6 * step.mean_slope;
    const double share = step.first_slope / (step.first_slope - step.last_slope);
    return std::clamp(share + curvature * share * (share - 1) / (step.first_slope - step.last_slope), 0.0, 1.0);
}

bool may_hide_folds(const BranchStep& step) {
    if (step.first_slope * step.last_slope <= 0 || std::abs(step.first_slope + step.last_slope) < 100 * least_slope)
        return false;
    const double sign = std::copysign(1, step.first_slope);
    return dips(sign * step.first_slope, sign * step.last_slope,
                sign * (3 * (step.first_slope + step.last_slope) - 6 * step.mean_slope));
}

/// For (s - t) exp(r s), the rates differ by 1 / (t (1 - t)). That is 4 or more if t lies within the step, and else
/// negative.
bool may_hide_zeros(const DeterminantTrend& trend) {
    if (trend.zeros > 1) return false;
    const double smooth = std::max(0.0, trend.usual_bend);
    const double bend = trend.last_rate - trend.first_rate - smooth;
    const double slack = broken_trend + smooth / 2;
    if (trend.zeros == 0 ? bend > least_bend + slack : bend < least_bend - slack) return true;
    const double excess = trend.change - (trend.first_rate + trend.last_rate) / 2;
    if (trend.zeros == 0 && std::abs(excess) < slack + share_of_bend * std::abs(bend)) return false;
    if (trend.zeros == 0 && bend >= 0) return true;
    const double t = (1 - std::sqrt(std::max(0.0, 1 - 4 / bend))) / 2;
    const double expected = std::log(std::abs((1 - t) / t)) + (1 / t - 1 / (1 - t)) / 2;
    return !(std::abs(std::abs(excess) - std::abs(expected)) < slack);
}

bool is_too_long(const BranchStep& step) {
    return !(step.turn < sharpest_turn && step.correction < largest_correction * step.length);
}

double next_length(const BranchStep& step) {
    const double growth = std::min({step.iterations > usual_iterations ? 0.8 : most_growth, usual_turn / step.turn,
                                    usual_correction * step.length / step.correction});
    return std::min(longest_step, std::max(growth, 0.5) * step.length);
}

double parameter_scale(double from, double to, double value) {
    const double range = std::abs(to - from);
    const bool spans_decades = from * to > 0 && std::max(from / to, to / from) > wide_ratio;
    return spans_decades ? std::min(range, ratios_per_scale * std::abs(value)) : range;
}

}  // namespace bvplab
