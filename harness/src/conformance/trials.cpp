#include "conformance/trials.hpp"

#include <bvplab/internal/document.hpp>
#include <bvplab/internal/problem_notes.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace harness {
namespace {

using Manufactured = std::vector<std::pair<std::string, std::string>>;

std::string path_of(const std::string& file) { return bvplab::data_folder() + "/trials/" + file; }

Trial trial(const std::string& name, Manufactured manufactured = {}) {
    const std::string file = path_of(name + ".toml");
    auto problem = bvplab::read_problem(bvplab::read_input_file(file), file, {{}, manufactured});
    return {name, file, std::move(manufactured), std::move(problem)};
}

std::vector<Trial> trials_with(const std::string& y) {
    std::vector<Trial> trials;
    for (const char* name :
         {"reaction", "constant-coefficients", "flow-to-the-right", "flow-to-the-left", "conductivity", "linear-robin",
          "slope-at-one-end", "cubic", "nonlinear-robin", "fourth-order", "unknown-constant", "periodic", "breakpoint"})
        trials.push_back(trial(name, {{"y", y}}));
    for (const char* name : {"first-order-system", "two-equations"})
        trials.push_back(trial(name, {{"y", y}, {"v", "cos(2*x)"}}));
    return trials;
}

}  // namespace

std::vector<Trial> solvable_trials() { return trials_with("1 + exp(x/2)*sin(3*x + 0.4)"); }

/// Runge's function, a little off the middle so that no symmetry helps.
std::optional<Trial> steep_trial(const std::function<bool(const bvplab::Problem&)>& takes) {
    for (Trial& steep : trials_with("1 + 1/(1 + 60*(x - 0.45)^2)")) {
        if (!takes(*steep.problem)) continue;
        steep.name = "steep-" + steep.name;
        return std::move(steep);
    }
    return std::nullopt;
}

std::vector<Trial> unsolvable_trials() {
    return {trial("no-solution"), trial("nowhere-defined"), trial("many-solutions")};
}

std::vector<Trial> layer_trials() {
    return {trial("left-layer"), trial("right-layer"), trial("two-layers"), trial("wide-layer")};
}

std::string jumping_mesh() { return "file:path=" + path_of("unequal-nodes.txt"); }

void add_checks(std::vector<Check>& checks, const std::string& name, const std::vector<Trial>& trials,
                const std::function<Fault(const Trial&)>& run) {
    for (const Trial& trial : trials) checks.push_back({name, [=] { return run(trial); }, trial.name});
}

std::string shown_by(const std::string& fault, const char* command, const Candidate& candidate, const Trial& trial,
                     const std::string& flags) {
    std::string text = fmt::format("{}\tbvplab {}{} {} --plugins {}", fault, command,
                                   command == std::string_view("study") ? " --out trial-results --problems" : "",
                                   shell_word(trial.file), shell_word(candidate.library));
    for (const auto& [function, solution] : trial.manufactured)
        text += " --manufactured " + shell_word(fmt::format("{}={}", function, solution));
    return text + " " + flags;
}

std::string shell_word(const std::string& text) {
    const auto is_plain = [](unsigned char c) {
        return std::isalnum(c) != 0 ||
               std::string_view("+,-./:=_").find(static_cast<char>(c)) != std::string_view::npos;
    };
    if (std::ranges::all_of(text, is_plain)) return text;
    std::string quoted = "'";
    for (const char c : text) quoted += c == '\'' ? std::string(R"('\'')") : std::string(1, c);
    return quoted + "'";
}

Fault repeats(const bvplab::Problem& problem, const bvplab::SolveOptions& options) {
    const bvplab::Result first = solve(problem, options);
    const bvplab::Result second = solve(problem, options);
    bool is_same = first.status == second.status;
    for (int i = 0; is_same && first.solved() && i <= 16; ++i) {
        const double x = problem.left() + (problem.right() - problem.left()) * i / 16;
        is_same = first.solution(x) == second.solution(x);
    }
    if (is_same) return std::nullopt;
    return "the same solve gave two different results. Keep no static or global state, initialize every value, and "
           "give random numbers a fixed seed";
}

double scatter(std::size_t index) {
    return std::sin(1 + 12.9898 * static_cast<double>(index * index % 1009) + static_cast<double>(index));
}

}  // namespace harness
