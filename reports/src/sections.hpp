#pragma once

#include "analysis.hpp"
#include "document.hpp"

#include <array>

namespace reports {

/// The true errors at which methods are compared.
inline constexpr std::array accuracies{1e-3, 1e-6, 1e-8};

/// The first screen: who wins, what failed, and whose order is not as declared.
std::vector<Section> summary_sections(const Analysis& analysis);
Section matrix_section(const Analysis& analysis);
Section overview_section(const Analysis& analysis);
/// `number` keeps the names of its figures apart from those of other problems.
Section problem_section(const Analysis& analysis, const ProblemResults& problem, std::size_t number);

/// Draws curves that coincide as one, and at most as many as a legend can hold. Drops the figures that are empty.
std::vector<Figure> tidied(std::vector<Figure> figures);

std::string results_csv(const Analysis& analysis);
std::string convergence_csv(const Analysis& analysis);
std::string convergence_latex(const Analysis& analysis);

}  // namespace reports
