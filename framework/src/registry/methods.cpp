#include "registry/methods.hpp"

#include <fmt/format.h>

#include <thread>

namespace bvplab {
namespace {

const Registry& standard_registry() {
    static const Registry registry = Registry::standard();
    return registry;
}

/// A machine that does not say how many processors it has is taken to have two.
std::size_t usable_threads(std::size_t allowed) {
    return std::min<std::size_t>(allowed, std::max(2U, std::thread::hardware_concurrency()));
}

Outcome none_loaded(PluginKind kind) {
    return {Status::not_applicable,
            fmt::format("no {} plugin is loaded; \"bvplab list plugins\" shows why", kind_name(kind))};
}

}  // namespace

Outcome refusal(std::string_view name, const std::string& reason) {
    return {Status::not_applicable, fmt::format("{} does not apply: {}", name, reason)};
}

Methods::Methods(const Problem& problem, const SolveOptions& options)
    : options_(&options),
      registry_(options.registry != nullptr ? options.registry : &standard_registry()),
      discretization_name_(options.discretization),
      nonlinear_name_(options.nonlinear),
      linear_name_(options.linear) {
    if (options.threads == 0) throw InputError("a solve needs at least 1 thread");
    if (options.threads > 1) team_ = std::make_unique<Team>(usable_threads(options.threads));
    if (!options.discretization.empty())
        discretization_ = create<Discretization>(*registry_, options.discretization, &problem);
    if (!options.nonlinear.empty()) nonlinear_ = create<NonlinearSolver>(*registry_, options.nonlinear, &problem);
    if (!options.linear.empty()) linear_ = create<LinearSolver>(*registry_, options.linear, &problem);
    if (!options.mesh.empty()) mesh_family_ = create<MeshFamily>(*registry_, options.mesh, &problem);
}

Outcome Methods::configure(const Problem& problem, double tolerance) {
    discretization_->configure(problem, tolerance);
    if (const auto reason = discretization_->why_not(problem)) return refusal(discretization_name_, *reason);
    companion_ = discretization_->companion();
    traits_ = traits_of(problem, *discretization_, companion_.get());
    return Outcome::success();
}

Outcome Methods::choose_discretization(const Problem& problem, double tolerance) {
    if (!options_->discretization.empty()) return configure(problem, tolerance);
    std::string reasons;
    for (const Plugin& plugin : registry_->plugins()) {
        if (kind_of(plugin) != PluginKind::discretization || plugin.is_eigensolver) continue;
        discretization_ = create<Discretization>(plugin);
        discretization_name_ = plugin.info.name;
        Outcome outcome = configure(problem, tolerance);
        if (outcome.solved() && (nonlinear_ || linear_)) {
            const std::vector<double> scales(problem.quantity_count(), 1);
            outcome = check_solvers(*discretization_->discretize(problem, Mesh::uniform(problem, 4), {scales}));
        }
        if (outcome.solved()) return outcome;
        reasons += fmt::format("{}with {}, {}", reasons.empty() ? "" : "; ", plugin.info.name, outcome.message);
    }
    discretization_ = nullptr;
    discretization_name_ = {};
    return reasons.empty() ? none_loaded(PluginKind::discretization) : Outcome{Status::not_applicable, reasons};
}

Outcome Methods::check_solvers(DiscreteSystem& system) {
    if (const auto reason = nonlinear_ ? nonlinear_->why_not(system) : std::nullopt)
        return refusal(nonlinear_name_, *reason);
    if (nonlinear_ && !nonlinear_->uses_linear_solver()) return Outcome::success();
    if (const auto reason = linear_ ? linear_->why_not(system.matrix()) : std::nullopt)
        return refusal(linear_name_, *reason);
    return Outcome::success();
}

template <class Interface, class Subject>
Outcome Methods::choose(std::unique_ptr<Interface>& method, std::string_view& name, const Subject& subject) {
    Outcome first_refusal;
    for (const Plugin& plugin : registry_->plugins()) {
        if (kind_of(plugin) != kind_for<Interface>) continue;
        auto candidate = create<Interface>(plugin);
        const auto reason = candidate->why_not(subject);
        if (!reason) {
            method = std::move(candidate);
            name = plugin.info.name;
            return Outcome::success();
        }
        if (first_refusal.message.empty()) first_refusal = refusal(plugin.info.name, *reason);
    }
    return first_refusal.message.empty() ? none_loaded(kind_for<Interface>) : first_refusal;
}

Outcome Methods::choose_solvers(DiscreteSystem& system) {
    const Matrix& matrix = system.matrix();
    if (matrix.structure() == checked_structure_) return Outcome::success();
    if (options_->linear.empty()) linear_ = nullptr;
    Outcome outcome = check_solvers(system);
    if (outcome.solved() && !nonlinear_) outcome = choose(nonlinear_, nonlinear_name_, system);
    if (outcome.solved() && (!linear_ || !nonlinear_->uses_linear_solver()))
        outcome = choose(linear_, linear_name_, matrix);
    if (!outcome.solved()) return outcome;
    checked_structure_ = matrix.structure();
    if (team_) linear_->work_with_team(*team_);
    return outcome;
}

bool Methods::is_default(PluginKind kind) const {
    const std::string_view name = kind == PluginKind::discretization ? discretization_name_
                                  : kind == PluginKind::nonlinear    ? nonlinear_name_
                                                                     : options_->linear;
    for (const Plugin& plugin : registry_->plugins()) {
        if (kind_of(plugin) == kind && !plugin.is_eigensolver)
            return (name.empty() || plugin.info.name == name) && (plugin.is_bundled || &bundled() == registry_);
    }
    return false;
}

std::string Methods::reference_for(const Problem& problem, double tolerance) const {
    for (const Plugin& plugin : bundled().plugins()) {
        if (kind_of(plugin) != PluginKind::discretization || plugin.is_eigensolver) continue;
        const auto candidate = create<Discretization>(plugin);
        candidate->configure(problem, tolerance);
        if (!candidate->why_not(problem) && candidate->companion()) return plugin.info.name;
    }
    return {};
}

MethodNames Methods::names() const {
    const bool uses_linear = !nonlinear_ || nonlinear_->uses_linear_solver();
    MethodNames names{std::string(discretization_name_), std::string(nonlinear_name_),
                      std::string(uses_linear ? linear_name_ : "")};
    if (!discretization_) return names;
    names.description = discretization_->description();
    names.order = discretization_->order();
    names.rates = discretization_->declared_rates();
    if (mesh_family_ && mesh_family_->has_logarithm()) names.rates.logarithm_power += names.order.between_nodes;
    return names;
}

std::string Methods::remark() const {
    if (options_->linear.empty() || !nonlinear_ || nonlinear_->uses_linear_solver()) return {};
    return fmt::format("{} uses no linear solver, so {} was not used", nonlinear_name_, options_->linear);
}

}  // namespace bvplab
