#include "normal_form.hpp"

#include <bvplab/samples.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace perturbation {
namespace {

constexpr double unit_rounding = std::numeric_limits<double>::epsilon();
/// Beside this value of mu, b is lost in rounding, which spares a difference that would cancel.
constexpr double huge_mu = 0x1p300;
/// A Legendre coefficient may have this many rounding errors of the values. Each derivative multiplies them by about
/// the square of the degree.
constexpr double noise_of_fit = 30 * unit_rounding;
constexpr double noise_of_two_derivatives = 1e-10;
/// From a straight line, on a sector that is accepted, Newton's method has converged after these steps.
constexpr int inversion_steps = 5;

double largest_distance(const AtPoints& values, double from) {
    double largest = 0;
    for (const double value : values) largest = std::max(largest, std::abs(value - from));
    return largest;
}

/// The places, on the scale of x from -1 to 1, of the Gauss points in t. `speed` is dt/dx on that scale.
AtPoints places_of_gauss_points(const Polynomial& speed) {
    AtPoints left_end{};
    left_end.fill(-1);
    const double middle = speed.integral(left_end)[0] + speed.mean;
    AtPoints places = gauss_points();
    for (int step = 0; step < inversion_steps; ++step) {
        const AtPoints t = speed.integral(places);
        const AtPoints slope = speed(places);
        for (std::size_t j = 0; j < points; ++j)
            places[j] = std::clamp(places[j] - (t[j] - middle - speed.mean * gauss_points()[j]) / slope[j], -1.0, 1.0);
    }
    return places;
}

/// In s the equation is y'' + 2 g y' = (q - radius^2 mu) y, and then z = y exp(integral of g) has the potential
/// q + g^2 + g'. Returns that at the Gauss points in s.
AtPoints liouville_potential(const Coefficients& given, Sector& sector) {
    const double half_width = (sector.to - sector.from) / 2;
    AtPoints roots{};
    for (std::size_t j = 0; j < points; ++j) roots[j] = half_width * std::sqrt(given.c[j]);
    const Polynomial speed = Polynomial::through(roots);
    const Polynomial a = Polynomial::through(given.a);
    const Polynomial b = Polynomial::through(given.b);
    const double radius = sector.radius = speed.mean;
    const AtPoints places = places_of_gauss_points(speed);
    const AtPoints speeds = speed(places);
    const AtPoints changes = speed.derivative()(places);
    AtPoints g = a(places);
    for (std::size_t j = 0; j < points; ++j)
        g[j] = radius / speeds[j] * (changes[j] / speeds[j] - half_width * g[j]) / 2;
    const Polynomial drift = Polynomial::through(g);
    const AtPoints bends = drift.derivative()(gauss_points());
    AtPoints potential = b(places);
    for (std::size_t j = 0; j < points; ++j) {
        const double stretch = half_width * radius / speeds[j];
        potential[j] = stretch * stretch * potential[j] + g[j] * g[j] + bends[j];
    }
    for (std::size_t side = 0; side < 2; ++side) {
        const double s = side == 0 ? -1 : 1;
        sector.ends.at(side) = {half_width * radius / speed(s), drift(s)};
    }
    sector.misfit =
        speed.tail / radius + half_width * (a.tail + half_width * b.tail) + drift.tail - noise_of_two_derivatives;
    // Only a gentle change of c has been inverted well.
    if (!(largest_distance(speeds, radius) < radius / 2)) sector.misfit = 1;
    return potential;
}

}  // namespace

bool Coefficients::is_normal_form() const {
    return largest_distance(a, 0) == 0 && largest_distance(c, c[0]) <= 4 * unit_rounding * c[0];
}

std::vector<Coefficients> coefficients_in(const bvplab::Problem& problem, std::span<const Sector> sectors) {
    std::vector<double> x(sectors.size() * points);
    for (std::size_t i = 0; i < x.size(); ++i) {
        const Sector& sector = sectors[i / points];
        x[i] = sector.from + (sector.to - sector.from) * (1 + gauss_points()[i % points]) / 2;
    }
    bvplab::Samples samples(problem, x);
    std::vector<Coefficients> all(sectors.size());
    const auto read = [&](std::size_t state, double mu, const auto& take) {
        std::ranges::fill(samples.states(), 0);
        std::ranges::fill(samples.states().subspan(state * x.size(), x.size()), 1);
        samples.evaluate({&mu, 1});
        for (std::size_t i = 0; i < x.size(); ++i) {
            if (!std::isfinite(samples.f(0, i)))
                throw Refusal{"the equation is not finite at " + problem.place_name(x[i], 6)};
            take(all[i / points], i % points, samples.f(0, i));
        }
    };
    read(0, 0, [](Coefficients& here, std::size_t j, double f) { here.b[j] = f; });
    read(0, huge_mu, [](Coefficients& here, std::size_t j, double f) {
        here.c[j] = (here.b[j] - f) / huge_mu;
        if (!(here.c[j] > 0)) throw Refusal{"the weight of the eigenvalue is not positive everywhere"};
    });
    if (std::ranges::count(problem.shape().jacobian, 1, &bvplab::Dependence::quantity) == 0) return all;
    read(1, 0, [](Coefficients& here, std::size_t j, double f) { here.a[j] = f; });
    read(1, huge_mu, [](Coefficients& here, std::size_t j, double f) {
        if (f != here.a[j]) throw Refusal{"the eigenvalue multiplies the slope"};
    });
    return all;
}

void transform(const Coefficients& coefficients, Sector& sector) {
    const double half_width = (sector.to - sector.from) / 2;
    AtPoints potential = coefficients.b;
    if (coefficients.is_normal_form()) {
        for (double& value : potential) value *= half_width * half_width;
        sector.radius = half_width * std::sqrt(coefficients.c[0]);
        sector.ends = {{{half_width, 0}, {half_width, 0}}};
        sector.misfit = 0;
    } else {
        potential = liouville_potential(coefficients, sector);
    }
    sector.potential = Polynomial::through(potential);
    sector.variation = largest_distance(potential, sector.potential.mean);
    // The points themselves are rounded, which shows where a sector is narrow for its place.
    const double noise = largest_distance(potential, 0) + sector.variation * std::abs(sector.from) / half_width;
    sector.misfit += sector.potential.tail - noise_of_fit * noise;
}

}  // namespace perturbation
