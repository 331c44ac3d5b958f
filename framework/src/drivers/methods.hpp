#pragma once

#include <bvplab/registry.hpp>
#include <bvplab/solve.hpp>

namespace bvplab {

/// The methods of one solve. What the user leaves unnamed is the plugin of highest priority that applies.
class Methods {
public:
    /// Throws InputError for a name or an option that does not exist.
    explicit Methods(const SolveOptions& options);

    /// Chooses and configures the discretization, such that the solvers that are named apply to it.
    [[nodiscard]] Outcome choose_discretization(const Problem& problem, double tolerance);
    /// Chooses the solvers for the first system, and checks them against the later ones.
    [[nodiscard]] Outcome choose_solvers(DiscreteSystem& system);

    [[nodiscard]] const Discretization& discretization() const { return *discretization_; }
    /// nullptr if the discretization offers none.
    [[nodiscard]] const Discretization* companion() const { return companion_.get(); }
    [[nodiscard]] NonlinearSolver& nonlinear() const { return *nonlinear_; }
    /// If the nonlinear solver uses none, this one serves the framework's checks.
    [[nodiscard]] LinearSolver& linear() const { return *linear_; }

    [[nodiscard]] MethodNames names() const;
    /// Says so if a linear solver was named in vain.
    [[nodiscard]] std::string remark() const;

private:
    [[nodiscard]] Outcome configure(const Problem& problem, double tolerance);
    [[nodiscard]] Outcome check_solvers(DiscreteSystem& system);
    template <class Interface, class Subject>
    [[nodiscard]] Outcome choose(std::unique_ptr<Interface>& method, std::string_view& name, const Subject& subject);

    const SolveOptions* options_;
    const Registry* registry_;
    std::unique_ptr<Discretization> discretization_, companion_;
    std::unique_ptr<NonlinearSolver> nonlinear_;
    std::unique_ptr<LinearSolver> linear_;
    std::string_view discretization_name_, nonlinear_name_, linear_name_;
    const char* checked_structure_ = nullptr;
};

}  // namespace bvplab
