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

/// The methods' functions over the true solution, and the same within its layer if it has one.
std::vector<Figure> overlay_figures(const Analysis& analysis, const ProblemResults& problem);
/// The stretch round the steepest part of a curve, if that is a small part of it.
std::optional<std::pair<double, double>> layer_of(const std::vector<Point>& points);
Figure residual_figure(const ProblemResults& problem);
Figure linear_iteration_figure(const ProblemResults& problem);
Table linear_iteration_table(const ProblemResults& problem);

/// Such as "003-cash-02-eps-0-1": nothing but letters, digits and '-'.
std::string file_stem(const std::string& name, std::size_t number);

/// Draws curves that coincide as one, and at most as many as a legend can hold. Drops the figures that are empty.
std::vector<Figure> tidied(std::vector<Figure> figures);

std::string results_csv(const Analysis& analysis);
std::string convergence_csv(const Analysis& analysis);
std::string convergence_latex(const Analysis& analysis);

}  // namespace reports
