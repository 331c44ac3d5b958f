#pragma once

#include "paper/sweep.hpp"

namespace reports {

/// The tables of one function of a sweep.
///
/// - With varying parameters, one for each method and norm, with the parameters down the side.
/// - The methods side by side. With varying parameters each has the largest of its errors.
/// - Errors by degree: of the methods that converge exponentially, and of those that differ in a whole number.
std::vector<ErrorTable> tables_of(const Sweep& sweep, const std::string& function, const std::vector<Norm>& norms);

/// A table's lines as curves, against its counts. Without rates those are degrees, on a linear axis.
Figure figure_of(const ErrorTable& table);

}  // namespace reports
