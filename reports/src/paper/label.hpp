#pragma once

#include <reports/results.hpp>

namespace reports {

/// A piece of a paper's table, in each of its formats.
struct Label {
    std::string text{};  ///< For HTML and Markdown, not yet escaped.
    std::string latex{};
    std::string csv{};  ///< With all digits, and escaped.
};

Label words(const std::string& text);
/// Four digits for an error, and three decimals for a rate. Each is a dash for NaN.
Label error_label(double error);
Label rate_label(double rate);
Label count_label(double count);
Label symbol_label(const std::string& name, const ProblemCard& card);

/// The values of one parameter, all as powers of 2 or of 10 if they are such and that is the shorter to read.
std::vector<Label> value_labels(const std::vector<Setting>& values);

}  // namespace reports
