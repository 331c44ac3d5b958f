#include "normal_form.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace perturbation {
namespace {

/// Up to here the perturbation turns the phase by less than a quarter of a wave, which the count of zeros relies on,
/// and its series has converged to about 1e-11.
constexpr double most_variation = 2;
constexpr std::size_t first_sectors = 4;
constexpr std::size_t most_sectors = 4000;
constexpr double most_parts = 8;
/// Of the length: no narrower sector is split. Towards a zero of the weight, splitting would never end.
constexpr double narrowest_for_potential = 1e-14;
constexpr double narrowest_for_weight = 1e-7;
/// The misfit falls at least about this fast with the width, once it is small.
constexpr double misfit_power = 12;
/// The power of the distance that y follows in a sliver is right to first order in the sliver's width. So a width of
/// the root of the tolerance does, with this margin for a solution that is much narrower than the interval.
constexpr double sliver_share = 1e-3;
/// Towards a singular end each sector ends this many times as far from it as it begins.
constexpr double sliver_grading = 2.5;
/// The limit of distance^2 b. Further down the two powers of the solutions come too near each other.
constexpr double least_attraction = -0.05;

bool is_sliver(const bvplab::EigenvalueRequest& request, const Sector& sector) {
    return (request.is_singular_end[0] && sector.from == request.nodes.front()) ||
           (request.is_singular_end[1] && sector.to == request.nodes.back());
}

/// Frobenius: y is the distance to the larger root of p (p - 1) = distance^2 b.
void model_sliver(const Coefficients& coefficients, bool is_left, Sector& sector) {
    if (!coefficients.is_normal_form())
        throw Refusal{"it takes a singular end only in an equation of the form -y'' + V y = lambda y"};
    const double width = sector.to - sector.from;
    for (std::size_t j = 0; j < points; ++j) {
        const double distance = width * (1 + gauss_points()[j]) / 2;
        const double limit = distance * distance * coefficients.b[is_left ? j : points - 1 - j];
        if (limit < least_attraction && j == 0) throw Refusal{"the potential is too attractive at a singular end"};
        if (limit < least_attraction) sector.misfit = 1;
        sector.logarithmic_slope = (is_left ? 1 : -1) * (0.5 + std::sqrt(0.25 + limit)) / width;
    }
}

void add_parts(const Sector& whole, std::size_t parts, std::vector<Sector>& sectors) {
    const auto node = [&](std::size_t i) {
        return std::lerp(whole.from, whole.to, static_cast<double>(i) / static_cast<double>(parts));
    };
    for (std::size_t i = 0; i < parts; ++i) sectors.push_back({node(i), node(i + 1)});
}

/// Splits each sector until it will do.
std::vector<Sector> completed(const bvplab::Problem& problem, const bvplab::EigenvalueRequest& request,
                              std::vector<Sector> open, double allowed_misfit) {
    std::vector<Sector> done;
    done.reserve(open.size());
    for (std::vector<Sector> next; !open.empty(); open = std::exchange(next, {})) {
        if (done.size() + open.size() > most_sectors)
            throw Refusal{fmt::format("the coefficients would need more than {} intervals", most_sectors)};
        const std::vector<Coefficients> coefficients = coefficients_in(problem, open);
        for (std::size_t i = 0; i < open.size(); ++i) {
            Sector& sector = open[i];
            if (is_sliver(request, sector)) {
                model_sliver(coefficients[i], sector.from == request.nodes.front(), sector);
            } else {
                transform(coefficients[i], sector);
            }
            if (sector.variation <= most_variation && sector.misfit <= allowed_misfit) {
                done.push_back(sector);
                continue;
            }
            const double narrowest = coefficients[i].is_normal_form() ? narrowest_for_potential : narrowest_for_weight;
            if (!(sector.to - sector.from >
                  narrowest * std::max(problem.right() - problem.left(), std::abs(sector.from))))
                throw Refusal{"the coefficients are not smooth, or the weight vanishes, near " +
                              problem.place_name(sector.from, 6)};
            // The variation falls as the cube of the width.
            const double parts = std::max(std::cbrt(sector.variation / most_variation),
                                          std::pow(std::fmax(sector.misfit / allowed_misfit, 1), 1 / misfit_power));
            add_parts(sector, static_cast<std::size_t>(std::ceil(std::fmax(2, std::fmin(parts, most_parts)))), next);
        }
    }
    std::ranges::sort(done, {}, &Sector::from);
    return done;
}

}  // namespace

std::vector<Sector> sectors_for(const bvplab::Problem& problem, const bvplab::EigenvalueRequest& request) {
    const double length = request.nodes.back() - request.nodes.front();
    std::vector<double> nodes{request.nodes.front()};
    for (std::size_t i = 0; i + 1 < request.nodes.size(); ++i) {
        const double parts = std::ceil(first_sectors * (request.nodes[i + 1] - request.nodes[i]) / length);
        for (int part = 1; part <= parts; ++part)
            nodes.push_back(std::lerp(request.nodes[i], request.nodes[i + 1], part / parts));
    }
    for (std::size_t side = 0; side < 2; ++side) {
        std::ranges::reverse(nodes);
        const double end = nodes.back();
        const double narrowest = std::max(sliver_share * std::sqrt(request.tolerance) * length, 1e-10 * std::abs(end));
        while (request.is_singular_end.at(side) && std::abs(nodes.rbegin()[1] - end) > narrowest)
            nodes.insert(nodes.end() - 1, end + (nodes.rbegin()[1] - end) / sliver_grading);
    }
    std::vector<Sector> sectors;
    for (std::size_t i = 0; i + 1 < nodes.size(); ++i) sectors.push_back({nodes[i], nodes[i + 1]});
    return completed(problem, request, std::move(sectors), request.tolerance);
}

std::vector<Sector> halves_of(const bvplab::Problem& problem, const bvplab::EigenvalueRequest& request,
                              const std::vector<Sector>& sectors) {
    std::vector<Sector> halves;
    halves.reserve(2 * sectors.size());
    for (const Sector& sector : sectors) add_parts(sector, 2, halves);
    return completed(problem, request, std::move(halves), request.tolerance);
}

}  // namespace perturbation
