#pragma once

#include "conformance/suite.hpp"

/// The problems on which plugins are checked. They are installed as files, so that a user can solve them too.
namespace harness {

struct Trial {
    std::string name;
    std::string file;
    std::vector<std::pair<std::string, std::string>> manufactured;
    std::shared_ptr<const bvplab::Problem> problem;
};

/// Smooth problems with exact solutions, from the plainest to those that few methods take.
std::vector<Trial> solvable_trials();
/// The first of those that the function takes, with a solution that no polynomial of a modest degree resolves.
std::optional<Trial> steep_trial(const std::function<bool(const bvplab::Problem&)>& takes);
/// One with no solution, one whose equations are nowhere defined, and last a linear one with many solutions.
std::vector<Trial> unsolvable_trials();
/// Problems with layers whose width is set by the parameter eps. The first two have convection, and the last is wide.
std::vector<Trial> layer_trials();

/// A mesh family whose widths jump.
std::string jumping_mesh();

/// Adds one check for each trial.
void add_checks(std::vector<Check>& checks, const std::string& name, const std::vector<Trial>& trials,
                const std::function<Fault(const Trial&)>& run);

/// `fault`, and after a tab the command "bvplab solve" or "bvplab study" for the trial, with `flags`.
std::string shown_by(const std::string& fault, const char* command, const Candidate& candidate, const Trial& trial,
                     const std::string& flags);

/// In quotes, if the shell needs them.
std::string shell_word(const std::string& text);

}  // namespace harness
