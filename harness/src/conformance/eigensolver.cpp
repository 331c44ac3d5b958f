#include "conformance/trials.hpp"

#include <bvplab/eigenvalues.hpp>
#include <bvplab/problem_file.hpp>

#include <fmt/format.h>

namespace harness {
namespace {

constexpr std::size_t checked_eigenvalues = 8;
constexpr double eigenvalue_tolerance = 1e-7;

/// From the catalogue: a constant and a varying potential, a weight, a mixed condition, clusters, and a fourth order.
std::vector<Trial> eigen_trials() {
    std::vector<Trial> trials;
    for (const char* name : {"standing-wave", "paine", "klotter", "marletta", "coffey-evans", "clamped-beam"})
        trials.push_back({name, name, {}, bvplab::load_problem(name)});
    return trials;
}

bvplab::Spectrum spectrum_by(const Candidate& candidate, const Trial& trial) {
    return eigenvalues(
        *trial.problem, checked_eigenvalues,
        {.tolerance = eigenvalue_tolerance, .discretization = candidate.method, .registry = candidate.registry});
}

/// With the eigenfunctions, the framework holds the eigenvalues against those of the default method.
Fault finds_eigenvalues(const Candidate& candidate, const Trial& trial) {
    const bvplab::Spectrum found = spectrum_by(candidate, trial);
    if (found.solved() || found.status == bvplab::Status::not_applicable) return std::nullopt;
    return shown_by(found.message, "eigen", candidate, trial,
                    fmt::format("--discretization {} --count {} --tol {}", shell_word(candidate.method),
                                checked_eigenvalues, eigenvalue_tolerance));
}

Fault takes_an_eigenproblem(const Candidate& candidate) {
    std::string reason;
    for (const Trial& trial : eigen_trials()) {
        const bvplab::Spectrum found = spectrum_by(candidate, trial);
        if (found.status != bvplab::Status::not_applicable) return std::nullopt;
        reason = found.message;
    }
    return "it refuses every trial problem, so nothing can be checked: " + reason;
}

}  // namespace

std::vector<Check> eigensolver_checks(const Candidate& candidate) {
    std::vector<Check> checks{
        {"takes some of the trial problems", [=] { return takes_an_eigenproblem(candidate); }, "", true}};
    add_checks(checks, "finds the lowest eigenvalues", eigen_trials(),
               [=](const Trial& trial) { return finds_eigenvalues(candidate, trial); });
    add_checks(checks, "repeatability", eigen_trials(), [=](const Trial& trial) -> Fault {
        if (spectrum_by(candidate, trial).eigenvalues == spectrum_by(candidate, trial).eigenvalues) return std::nullopt;
        return "two equal calls give different eigenvalues";
    });
    return checks;
}

}  // namespace harness
