#include "convection.hpp"

#include <cmath>

namespace fd {
namespace {

/// Below this product of drift and width, the share is nearer to its limit than rounding lets its formula be.
constexpr double least_fitted = 1e-5;

/// For u = exp(a x) with a > 0. The row s+ - s- = a (h- + h+) / 2 * (share s- + (1 - share) s+) then holds exactly.
double fitted_share(double a, double behind, double ahead) {
    const double slope_behind = -std::expm1(-a * behind) / behind;
    const double slope_ahead = std::expm1(a * ahead) / ahead;
    return 1 / (1 - slope_behind / slope_ahead) - 2 / (a * (behind + ahead));
}

}  // namespace

double share_of_left(Convection convection, double drift, double left_width, double right_width) {
    const double central = right_width / (left_width + right_width);
    if (convection == Convection::central || drift == 0 || std::isnan(drift)) return central;
    if (convection == Convection::upwind) return drift > 0 ? 1 : 0;
    if (std::abs(drift) * (left_width + right_width) < least_fitted)
        return (2 * left_width + right_width) / (3 * (left_width + right_width));
    return drift > 0 ? fitted_share(drift, left_width, right_width) : 1 - fitted_share(-drift, right_width, left_width);
}

}  // namespace fd
