#pragma once

#include <bvplab/problem.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace bvplab {

/// A rule that places the nodes for any number of intervals. An instance serves one solve, in one thread.
class BVPLAB_API MeshFamily {
public:
    virtual ~MeshFamily();

    /// Why it has no such mesh, or nothing if it has.
    [[nodiscard]] virtual std::optional<std::string> why_not(const Problem& problem, std::size_t intervals) const;

    /// intervals + 1 increasing nodes, from problem.left() to problem.right(). The framework moves the nearest node
    /// onto each breakpoint, or adds one if that node is taken. An eigenproblem comes with its eigenvalue fixed.
    [[nodiscard]] virtual std::vector<double> nodes(const Problem& problem, std::size_t intervals) const = 0;

    /// True if the widths that set the error fall as ln(N) / N, as in Shishkin's mesh, and not as 1 / N.
    [[nodiscard]] virtual bool has_logarithm() const;
};

}  // namespace bvplab
