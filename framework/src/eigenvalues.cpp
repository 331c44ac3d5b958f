#include "eigen/spectrum.hpp"
#include "posed/solve.hpp"

#include <bvplab/internal/eigenproblem.hpp>

#include <fmt/format.h>

namespace bvplab {
namespace {

constexpr std::size_t most_eigenvalues = 1000;

void require_valid(const Problem& problem, std::size_t count) {
    if (problem.shape().eigenvalue_power == 0) {
        throw InputError("this problem names no eigenvalue: use \"bvplab solve\", or bvplab::solve() from C++");
    }
    if (count == 0 || count > most_eigenvalues)
        throw InputError(fmt::format("the count of eigenvalues must be from 1 to the limit of {}", most_eigenvalues));
    if (const std::optional<FormFault> fault = find_form_fault(problem)) {
        throw InputError(
            fault->is_in_condition
                ? fmt::format("condition {} {}", fault->index + 1, fault->text)
                : fmt::format("the equation for {} {}", problem.shape().functions[fault->index].name, fault->text));
    }
}

}  // namespace

Spectrum eigenvalues(const Problem& problem, std::size_t count, const SolveOptions& options) {
    require_valid(standard_form_of(problem), count);
    Ledger ledger;
    return (needs_rewriting(problem) ? spectrum_as_posed : standard_spectrum)(problem, count, options, ledger);
}

}  // namespace bvplab
