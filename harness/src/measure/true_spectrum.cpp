#include "measure/truth.hpp"

#include <bvplab/internal/problem_notes.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace harness {

TrueSpectrum::TrueSpectrum(const bvplab::Problem& problem, std::size_t count, const bvplab::Registry* registry)
    : values(std::max<std::size_t>(count, 6), NAN) {
    const bvplab::ProblemNotes* notes = notes_of(problem);
    for (std::size_t i = 0; notes != nullptr && i < values.size(); ++i) {
        const auto reference = notes->reference_constants.find(i + 1);
        if (notes->exact_eigenvalue) {
            values[i] = notes->exact_eigenvalue(i + 1);
            source = "exact";
        } else if (reference != notes->reference_constants.end()) {
            values[i] = reference->second;
            source = "reference";
        }
    }
    if (registry == nullptr) return;
    finer = eigenvalues(problem, values.size(), {.tolerance = 1e-11, .registry = registry});
    if (!finer.solved() || finer.eigenvalues.empty()) return;
    double misfit = 0;
    for (std::size_t i = 0; i < finer.eigenvalues.size(); ++i)
        misfit = std::max(misfit, error(i, finer.eigenvalues[i]));
    if (source == "exact" && misfit < 1e-9) return;
    if (misfit > 1e-6)
        complaint =
            fmt::format("[{}] differs by a relative {:.1e} from a solve that is accurate to 1e-11", source, misfit);
    std::fill(std::ranges::copy(finer.eigenvalues, values.begin()).out, values.end(), NAN);
    source = "finer-solve";
    accuracy = std::ranges::max(finer.error_estimates);
}

TrueSpectrum::TrueSpectrum(bvplab::Spectrum on_bisected_mesh)
    : source("double-mesh"), values(on_bisected_mesh.eigenvalues), finer(std::move(on_bisected_mesh)) {
    values.resize(std::max<std::size_t>(values.size(), 6), NAN);
}

double TrueSpectrum::error(std::size_t index, double value) const {
    std::size_t known = 1;
    while (known < 6 && !std::isnan(values[known])) ++known;
    const double spacing = (values[known - 1] - values[0]) / static_cast<double>(known);
    const double scale = std::max(std::abs(values[index]), spacing);
    return std::abs(value - values[index]) / (scale > 0 ? scale : 1);
}

}  // namespace harness
