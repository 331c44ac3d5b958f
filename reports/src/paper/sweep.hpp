#pragma once

#include "analysis.hpp"
#include "paper/error_table.hpp"

namespace reports {

/// Which error a table holds.
struct Measure {
    std::string function;  ///< Empty for the relative error of all together, as of eigenvalues.
    Norm norm = Norm::nodes;
};

/// The runs on fixed meshes of one problem, at all values of its parameters.
class Sweep {
public:
    Sweep(const Analysis& analysis, std::vector<const ProblemResults*> members);

    [[nodiscard]] const std::string& name() const { return members_[0]->first().subject; }
    [[nodiscard]] const ProblemCard& card() const { return *card_; }
    /// One for each set of values, in their order.
    [[nodiscard]] const std::vector<const ProblemResults*>& members() const { return members_; }
    /// A solved run of each discretization.
    [[nodiscard]] const Runs& methods() const { return methods_; }
    [[nodiscard]] const std::vector<std::string>& functions() const { return functions_; }

    /// The parameters that differ among the members, and each member's values of them.
    [[nodiscard]] const std::vector<Label>& varying() const { return varying_; }
    [[nodiscard]] const std::vector<Label>& values_of(std::size_t member) const { return values_[member]; }
    /// The name, with the settings that all members share.
    [[nodiscard]] const std::string& title() const { return title_; }

    /// The numbers of intervals that were asked of any of these.
    [[nodiscard]] std::vector<double> counts(const Runs& methods) const;
    [[nodiscard]] std::vector<ErrorTable::Error> errors(std::size_t member, const std::string& discretization,
                                                        const Measure& measure,
                                                        const std::vector<double>& counts) const;

private:
    void find_varying();

    std::vector<const ProblemResults*> members_;
    const ProblemCard* card_;
    Runs methods_;
    std::vector<std::string> functions_;
    std::vector<Label> varying_;
    std::vector<std::vector<Label>> values_;
    std::string title_;
};

/// Those with a solved run on a fixed mesh.
std::vector<Sweep> sweeps_of(const Analysis& analysis);

}  // namespace reports
