#pragma once

#include "core/traits.hpp"

#include <bvplab/internal/methods.hpp>
#include <bvplab/solve.hpp>

namespace bvplab {

/// The outcome when a method does not apply.
Outcome refusal(std::string_view name, const std::string& reason);

/// The methods of one solve. What the user leaves unnamed is the plugin of highest priority that applies.
class Methods {
public:
    /// Throws InputError for a name or an option that does not exist.
    Methods(const Problem& problem, const SolveOptions& options);

    /// Chooses and configures the discretization, such that the solvers that are named apply to it.
    [[nodiscard]] Outcome choose_discretization(const Problem& problem, double tolerance);
    /// Chooses the solvers for the first system, and checks them against the later ones.
    [[nodiscard]] Outcome choose_solvers(DiscreteSystem& system);

    [[nodiscard]] const Discretization& discretization() const { return *discretization_; }
    [[nodiscard]] const MethodTraits& traits() const { return traits_; }
    /// Requires MethodTraits::estimates_own_error.
    [[nodiscard]] const Discretization& companion() const { return *companion_; }
    /// nullptr unless one is named.
    [[nodiscard]] const MeshFamily* mesh_family() const { return mesh_family_.get(); }
    [[nodiscard]] NonlinearSolver& nonlinear() const { return *nonlinear_; }
    /// If the nonlinear solver uses none, this one serves the framework's checks.
    [[nodiscard]] LinearSolver& linear() const { return *linear_; }
    /// nullptr for one thread.
    [[nodiscard]] Team* team() const { return team_.get(); }

    /// Whether the method of a kind is the bundled plugin of highest priority, with its default options, or a linear
    /// solver left to the framework. The framework takes those at their word, and checks what any other claims.
    [[nodiscard]] bool is_default(PluginKind kind) const;
    [[nodiscard]] bool has_default_solvers() const {
        return is_default(PluginKind::nonlinear) && is_default(PluginKind::linear);
    }
    /// The name of the *reference method*, against which others are checked: the bundled discretization of highest
    /// priority that takes the problem and estimates its own error. Empty if there is none.
    [[nodiscard]] std::string reference_for(const Problem& problem, double tolerance) const;
    [[nodiscard]] const Registry& registry() const { return *registry_; }
    [[nodiscard]] const Registry& bundled() const { return registry_->bundled(); }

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
    std::unique_ptr<Team> team_;
    std::unique_ptr<Discretization> discretization_, companion_;
    std::unique_ptr<NonlinearSolver> nonlinear_;
    std::unique_ptr<LinearSolver> linear_;
    std::unique_ptr<MeshFamily> mesh_family_;
    std::string_view discretization_name_, nonlinear_name_, linear_name_;
    MethodTraits traits_;
    const char* checked_structure_ = nullptr;
};

}  // namespace bvplab
