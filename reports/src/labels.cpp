// One name, such as "collocation", may stand for several methods. Labels tell them apart.
#include "analysis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace reports {

std::string merged_descriptions(const Runs& runs) {
    std::set<std::pair<std::string, std::string>> frames;
    std::set<long> numbers;
    for (const Record* run : runs) {
        const std::string& text = run->description;
        if (text.empty()) continue;
        const std::size_t first = std::min(text.find_first_of("0123456789"), text.size());
        const std::size_t end = std::min(text.find_first_not_of("0123456789", first), text.size());
        frames.emplace(text.substr(0, first), text.substr(end));
        if (first < end) numbers.insert(std::strtol(&text[first], nullptr, 10));
    }
    if (frames.size() != 1) return {};
    const std::string range = numbers.empty()       ? ""
                              : numbers.size() == 1 ? std::to_string(*numbers.begin())
                                                    : fmt::format("{} to {}", *numbers.begin(), *numbers.rbegin());
    return frames.begin()->first + range + frames.begin()->second;
}

/// A number that the name does not give is one that the method chose. Words alone follow from the problem.
bool describes_a_choice(const Record& run) {
    const auto has_number = [](const std::string& text) {
        return text.find_first_of("0123456789") != std::string::npos;
    };
    return has_number(run.description) && !has_number(run.bare_discretization);
}

std::string label_of(const Runs& runs) {
    const Record& first = *runs.at(0);
    const bool has_chosen = std::ranges::any_of(runs, [](const Record* run) { return describes_a_choice(*run); });
    const std::string description = has_chosen ? merged_descriptions(runs) : "";
    return description.empty() ? first.discretization
                               : fmt::format("{} ({}){}", first.bare_discretization, description,
                                             first.discretization.substr(first.bare_discretization.size()));
}

}  // namespace reports
