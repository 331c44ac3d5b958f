#pragma once

#include <bvplab/solution.hpp>

#include <functional>

namespace bvplab {

/// A point of the user's interval, and the two sides of its seam in the standard variable.
struct Stop {
    double x, left, right;
};

/// A stretch on which a solution of the standard form is one polynomial, in both variables.
struct Panel {
    double from, to;
    double standard_from, standard_to;

    [[nodiscard]] Panel part(double first, double last) const;
    /// Whether both variables have room for points within each half.
    [[nodiscard]] bool can_be_halved() const;
};

/// Computes rows of x.size() numbers from the user's variable and the states, as an Evaluator does.
using Rows = std::function<void(std::span<const double> x, std::span<const double> z, std::span<double> rows)>;

/// A solution of the standard form, seen along the user's variable.
class SolutionPath {
public:
    /// The stops increase. Panels also end at the `cuts`, which increase too.
    SolutionPath(const Solution& solution, std::span<const Stop> stops, std::span<const double> cuts = {});

    [[nodiscard]] const std::vector<Panel>& panels() const { return panels_; }
    [[nodiscard]] std::vector<Panel> panels_between(double from, double to) const;
    /// `count` rows, each with the values at the `fractions` of the first panel, then of the second, and so on. A
    /// fraction of 0 or 1 lies a few rounding errors inside.
    [[nodiscard]] std::vector<double> sample(const Rows& rows, std::size_t count, std::span<const Panel> panels,
                                             std::span<const double> fractions) const;

    /// The states of `outline` from `rows`. Panels are halved until the polynomials add a small share of `tolerance`.
    [[nodiscard]] Solution fit(const Problem& outline, const Rows& rows, double tolerance) const;

private:
    const Solution* solution_;
    std::vector<Panel> panels_;
    std::vector<double> breaks_;
};

/// On a mesh for `cut`, the states that `rows` give from an earlier solution in the user's variable. That is stretched
/// to the present interval if both are finite. Those unknowns that it lacks keep their starts.
Solution start_from(const Solution& earlier, const Problem& cut, std::span<const Stop> stops, const Rows& rows);

/// Why the stops are no interval, or nothing. `names` are theirs.
std::string disorder_of(std::span<const Stop> stops, std::span<const std::string> names);

}  // namespace bvplab
