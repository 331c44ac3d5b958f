#include "branches/sameness.hpp"

#include "posed/answers.hpp"

namespace bvplab {
namespace {

/// Two errors may add up, and their estimates be a little low.
constexpr double errors_apart = 5;
constexpr double least_distance = 1e-7;
/// A function below this share of the largest is taken for rounding.
constexpr double zero_share = 1e-12;

}  // namespace

double distance_between(const Problem& problem, const Solution& a, const Solution& b, const Solution& nearby) {
    std::vector<Gap> gaps;
    const std::array states{gaps_between({a}, {b}), gaps_between({b}, {a}), gaps_between({nearby}, {nearby})};
    for (std::size_t function = 0; function < problem.function_count(); ++function) {
        const std::size_t i = problem.first_state(function);
        gaps.push_back({std::max(states[0][i].apart, states[1][i].apart),
                        std::max({states[0][i].size, states[1][i].size, states[2][i].size})});
    }
    for (std::size_t i = 0; i < a.unknowns().size(); ++i) {
        gaps.push_back(
            {std::abs(a.unknowns()[i] - b.unknowns()[i]),
             std::max({std::abs(a.unknowns()[i]), std::abs(b.unknowns()[i]), std::abs(nearby.unknowns()[i])})});
    }
    const double largest = std::ranges::max(gaps, {}, &Gap::size).size;
    double distance = 0;
    for (const Gap& gap : gaps)
        distance = gap.size > zero_share * largest ? std::max(distance, gap.apart / gap.size) : distance;
    return distance;
}

bool is_same_point(const SweepPoint& a, const SweepPoint& b, const SweepPoint& nearby, const Members& members) {
    const double allowed = std::max(
        least_distance, errors_apart * std::max({members.options().tolerance, a.error_estimate, b.error_estimate}));
    return std::abs(a.value - b.value) <=
               allowed * std::max(std::abs(a.value), std::abs(members.to() - members.from())) &&
           distance_between(members.first(), a.solution, b.solution, nearby.solution) <=
               std::sqrt(allowed) / errors_apart;
}

}  // namespace bvplab
