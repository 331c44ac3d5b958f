#include "paper/method_names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>

namespace reports {
namespace {

constexpr std::size_t fewest_steps = 3;

/// "name:option,option", where a comma within brackets belongs to an expression.
void add_parts(const std::string& method, const std::string& after_name, std::vector<std::string>& parts) {
    const std::size_t colon = std::min(method.find(':'), method.size());
    parts.push_back(method.substr(0, colon) + after_name);
    int depth = 0;
    for (std::size_t i = colon; i < method.size(); ++i) {
        depth += method[i] == '(' ? 1 : method[i] == ')' ? -1 : 0;
        if (i == colon || (method[i] == ',' && depth == 0)) {
            parts.emplace_back();
        } else {
            parts.back() += method[i];
        }
    }
}

}  // namespace

std::vector<std::string> parts_of_method(const Record& run) {
    std::vector<std::string> parts;
    add_parts(run.bare_discretization, "", parts);
    if (describes_a_choice(run)) parts.push_back(run.description);
    if (!run.mesh_family.empty()) add_parts(run.mesh_family, " mesh", parts);
    if (run.is_double_mesh) parts.emplace_back("double-mesh");
    return parts;
}

MethodNames contrasted(const Runs& one_of_each) {
    MethodNames names;
    for (const Record* run : one_of_each) names.own.push_back(parts_of_method(*run));
    for (const std::string& part : parts_of_method(*one_of_each.at(0))) {
        const auto has_it = [&](const std::vector<std::string>& parts) { return std::ranges::count(parts, part) > 0; };
        if (!std::ranges::all_of(names.own, has_it)) continue;
        names.shared.push_back(part);
        for (std::vector<std::string>& parts : names.own) parts.erase(std::ranges::find(parts, part));
    }
    // One that has nothing but what all share goes by what it made of its defaults.
    for (std::size_t i = 0; i < names.own.size() && names.own.size() > 1; ++i) {
        if (!names.own[i].empty()) continue;
        const Record& run = *one_of_each[i];
        const bool meshes_differ = std::ranges::any_of(
            one_of_each, [&](const Record* other) { return other->mesh_family != run.mesh_family; });
        names.own[i] = {meshes_differ && run.mesh_family.empty() ? "uniform mesh"
                        : run.description.empty()                ? "defaults"
                                                                 : run.description};
    }
    return names;
}

std::vector<Ladder> ladders_among(const Runs& one_of_each) {
    std::map<std::pair<std::string, std::string>, std::map<int, std::string>> found;
    for (const Record* run : one_of_each) {
        const std::vector<std::string> parts = parts_of_method(*run);
        for (const std::string& part : parts) {
            const std::size_t equals = part.find('=');
            const char* end = part.data() + part.size();
            int step = 0;
            if (equals == std::string::npos || std::from_chars(&part[equals] + 1, end, step).ptr != end) continue;
            std::vector<std::string> rest = parts;
            std::erase(rest, part);
            found[{in_words(rest), part.substr(0, equals)}][step] = run->discretization;
        }
    }
    std::vector<Ladder> ladders;
    for (const auto& [names, steps] : found) {
        if (steps.size() >= fewest_steps) ladders.push_back({names.first, names.second, steps});
    }
    return ladders;
}

std::string in_words(const std::vector<std::string>& parts) { return fmt::format("{}", fmt::join(parts, ", ")); }

}  // namespace reports
