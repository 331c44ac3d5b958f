#include "conformance/trials.hpp"

#include <bvplab/internal/methods.hpp>
#include <bvplab/internal/nodes.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace harness {
namespace {

constexpr std::array<std::size_t, 7> counts{4, 8, 15, 16, 50, 64, 1024};
/// With 16 times the intervals the widest must shrink by this factor, which leaves room for logarithms and roots.
constexpr double least_shrinking = 2;

std::unique_ptr<bvplab::MeshFamily> family_for(const Candidate& candidate, const Trial& trial) {
    return bvplab::create<bvplab::MeshFamily>(*candidate.registry, candidate.method, trial.problem.get());
}

/// Empty if the family refuses.
std::vector<double> nodes_of(const Candidate& candidate, const Trial& trial, std::size_t intervals) {
    const auto family = family_for(candidate, trial);
    return family->why_not(*trial.problem, intervals) ? std::vector<double>()
                                                      : family->nodes(*trial.problem, intervals);
}

Fault meshes_some(const Candidate& candidate) {
    std::string reason;
    for (const Trial& trial : layer_trials()) {
        const auto refusal = family_for(candidate, trial)->why_not(*trial.problem, counts.back());
        if (!refusal) return std::nullopt;
        reason = *refusal;
    }
    return "why_not() refuses every trial problem, so nothing can be checked: " + reason;
}

Fault gives_meshes(const Candidate& candidate, const Trial& trial) {
    for (const std::size_t intervals : counts) {
        const auto family = family_for(candidate, trial);
        if (family->why_not(*trial.problem, intervals)) continue;
        const std::vector<double> nodes = family->nodes(*trial.problem, intervals);
        Fault fault = fault_of_nodes(*trial.problem, nodes);
        if (nodes.size() != intervals + 1)
            fault = fmt::format("nodes() gives {} nodes, not {}", nodes.size(), intervals + 1);
        if (!fault) continue;
        return shown_by(
            fmt::format("for {} intervals, {}. Set the ends to problem.left() and problem.right() themselves, fall "
                        "back to equal intervals where a layer is wide, or refuse in why_not()",
                        intervals, *fault),
            "solve", candidate, trial,
            fmt::format("--mesh {} --intervals {} --format csv", shell_word(candidate.method), intervals));
    }
    return std::nullopt;
}

double widest_of(const std::vector<double>& nodes) {
    double widest = 0;
    for (std::size_t i = 1; i < nodes.size(); ++i) widest = std::max(widest, nodes[i] - nodes[i - 1]);
    return widest;
}

Fault refines_everywhere(const Candidate& candidate, const Trial& trial) {
    const double coarse = widest_of(nodes_of(candidate, trial, counts.back() / 16));
    const double fine = widest_of(nodes_of(candidate, trial, counts.back()));
    if (coarse == 0 || least_shrinking * fine <= coarse) return std::nullopt;
    return fmt::format(
        "the widest of {} intervals is {:.3g}, and of {} still {:.3g}. No method converges on such meshes",
        counts.back() / 16, coarse, counts.back(), fine);
}

Fault repeats_its_mesh(const Candidate& candidate, const Trial& trial) {
    const std::vector<double> first = nodes_of(candidate, trial, counts.back());
    if (first == nodes_of(candidate, trial, counts.back())) return std::nullopt;
    return "the same call gave two different meshes. Keep no static or global state, and give random numbers a fixed "
           "seed";
}

}  // namespace

std::vector<Check> mesh_checks(const Candidate& candidate) {
    std::vector<Check> checks{{"takes some of the trial problems", [=] { return meshes_some(candidate); }}};
    const std::vector<Trial> trials = layer_trials();
    add_checks(checks, "nodes rise from end to end", trials, std::bind_front(gives_meshes, candidate));
    add_checks(checks, "refines everywhere", trials, std::bind_front(refines_everywhere, candidate));
    add_checks(checks, "repeatability", trials, std::bind_front(repeats_its_mesh, candidate));
    return checks;
}

}  // namespace harness
