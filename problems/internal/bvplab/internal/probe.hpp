#pragma once

#include <bvplab/internal/problem_notes.hpp>
#include <bvplab/sweep.hpp>

namespace bvplab {

/// A number that is read off each point of a sweep, as an output is, but with no promise on its error.
using Probe = std::function<double(const SweepPoint&)>;

struct ProbeText {
    std::string text;
    std::string where;  ///< For messages.
    /// Then the probe is positive where the comparison holds, and passes through 0 where it begins to.
    bool is_comparison = false;
    std::string parameter{};  ///< That of the sweep.
};

/// With all the names of a problem file. Both throw InputError.
BVPLAB_API Probe read_probe(const ProbeText& probe, std::string_view contents, const std::string& origin,
                            const ReadOptions& options);
/// With those of a problem's shape.
BVPLAB_API Probe read_probe(const ProbeText& probe, const Problem& problem);

}  // namespace bvplab
