#pragma once

#include "posed/readings.hpp"

#include <bvplab/outcome.hpp>

/// What a solution of the standard form must meet beside its equations.
namespace bvplab {

/// It must stay within each table that refuses what lies outside it.
class TableGuard {
public:
    TableGuard(const Draft& draft, Lowering& lowering, std::size_t table);

    [[nodiscard]] Outcome judge(const SolutionPath& path, std::span<const double> unknowns) const;

private:
    Table table_;
    /// The equations, which are NaN where they read the table outside it; and then the arguments that they give it.
    Program along_;
    std::size_t equations_;
    Readings in_conditions_;
};

/// It must keep to one root of an implicit equation, and unless a guess has picked that, there must be no other.
class RootGuard {
public:
    /// `function` is one whose f is a root.
    RootGuard(const Draft& draft, const Lowering& lowering, std::size_t function);

    [[nodiscard]] Outcome judge(const SolutionPath& path, std::span<const double> unknowns) const;
    /// For when there is no solution to judge.
    [[nodiscard]] std::string suspicion() const;

private:
    std::string name_, function_, variable_;
    bool has_guess_;
    Program root_, equation_;  ///< The second takes the value sought first.
};

}  // namespace bvplab
