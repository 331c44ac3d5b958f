#include "checks/spectrum.hpp"

#include "analysis/conditions.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

/// The estimate is of the real part, and the imaginary part's error may be some times that.
constexpr double error_margin = 10;

}  // namespace

Outcome check_real(const SpectrumMeasure& measure, std::span<const EigenPair> pairs, double error) {
    const ProblemShape& shape = measure.problem->shape();
    for (const EigenPair& pair : pairs.first(std::min(measure.count, pairs.size()))) {
        if (measure.are_within(pair, {pair.mu.real(), {}}, std::fmax(error_margin * error, rounding_split))) continue;
        return {
            Status::not_applicable,
            fmt::format(
                "the spectrum is complex: it holds {}{} = {:.6g} ± {:.6g}i. Only real spectra can be put in order",
                shape.unknowns[0].name, shape.eigenvalue_power > 1 ? fmt::format("^{}", shape.eigenvalue_power) : "",
                pair.mu.real(), std::abs(pair.mu.imag()))};
    }
    return Outcome::success();
}

Outcome check_sturm_count(const SpectrumMeasure& measure, std::span<const EigenPair> pairs) {
    const Problem& problem = *measure.problem;
    const bool is_sturm_liouville = problem.function_count() == 1 && problem.state_count() == 2 &&
                                    conditions_at(problem, problem.left()).size() == 1 &&
                                    conditions_at(problem, problem.right()).size() == 1;
    for (std::size_t i = 0; is_sturm_liouville && i < measure.count; ++i) {
        if (measure.is_clustered(pairs, i) || lobe_signs(problem, pairs[i].function, 0, i + 2).size() <= i + 1)
            continue;
        return {Status::not_converged,
                fmt::format("eigenfunction {} has too many zeros, so a lower eigenvalue was missed", i + 1)};
    }
    return Outcome::success();
}

}  // namespace bvplab
