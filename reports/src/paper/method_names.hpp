#pragma once

#include "analysis.hpp"

namespace reports {

/// The plugin and each option of a run's discretization and mesh family, as in {"fd", "convection=upwind", "shishkin"}.
std::vector<std::string> parts_of_method(const Record& run);

/// The names of some methods, split into what all share and what tells each apart.
struct MethodNames {
    std::vector<std::string> shared;
    std::vector<std::vector<std::string>> own;
};
MethodNames contrasted(const Runs& one_of_each);

/// Methods that differ only in the whole number of one option, such as a degree.
struct Ladder {
    std::string method, option;  ///< The method is without that option.
    std::map<int, std::string> discretizations;
};
/// Those with three steps or more.
std::vector<Ladder> ladders_among(const Runs& one_of_each);

std::string in_words(const std::vector<std::string>& parts);

}  // namespace reports
