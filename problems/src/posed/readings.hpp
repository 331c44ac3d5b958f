#pragma once

#include "graph/program.hpp"
#include "posed/lowering.hpp"
#include "posed/path.hpp"

namespace bvplab {

/// Expressions of the user, compiled to be read off a solution of the standard form. They may hold any terms.
class Readings {
public:
    Readings() = default;
    /// With `is_strict`, a table that refuses what lies outside it gives NaN there.
    Readings(const Draft& draft, Lowering& lowering, std::span<const NodeId> roots, bool is_strict);

    /// The unknowns, and then the values of the terms.
    [[nodiscard]] std::vector<double> constants_on(const SolutionPath& path, std::span<const double> unknowns,
                                                   double tolerance) const;
    /// Whether a root is a function of the variable.
    [[nodiscard]] bool varies(std::size_t root) const { return varies_[root]; }
    [[nodiscard]] double number(std::size_t root, std::span<const double> constants) const {
        return number_from(programs_[root], constants);
    }
    /// Of one root, or of all. They refer to `constants`.
    [[nodiscard]] Rows row(std::size_t root, std::span<const double> constants) const {
        return rows_from(programs_[root], constants);
    }
    [[nodiscard]] Rows rows(std::span<const double> constants) const { return rows_from(all_, constants); }
    [[nodiscard]] std::size_t size() const { return programs_.size(); }
    /// Where they jump, or have narrow terms.
    [[nodiscard]] const std::vector<double>& cuts() const { return cuts_; }

private:
    struct Measure {
        Term::Kind kind;
        int side;
        Program expression, point, upper;
    };

    static double number_from(const Program& program, std::span<const double> constants);
    static Rows rows_from(const Program& program, std::span<const double> constants);

    std::vector<Measure> measures_;
    std::vector<Program> programs_;
    Program all_;
    std::vector<bool> varies_;
    std::vector<double> cuts_;
};

/// Runs a program whose inputs are some constants, the states and the variable.
void run_along(const Program& program, std::span<const double> constants, std::span<const double> x,
               std::span<const double> z, std::span<double> rows);

/// The unknowns, `terms`, the states and the variable of a draft.
std::vector<NodeId> inputs_of(const Draft& draft, std::span<const NodeId> terms);

/// The roots, such that the given table gives NaN outside its range.
std::vector<NodeId> strictly_within(const Draft& draft, std::size_t table, std::span<const NodeId> roots);

}  // namespace bvplab
