#include "study/plan.hpp"

#include "study/workers.hpp"

#include <bvplab/internal/methods.hpp>
#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>

#include <cmath>
#include <set>

namespace harness {
namespace {

using bvplab::InputError;
using bvplab::PluginKind;

/// A method, and what its plugin says of it: a discretization's order, or 1 if a solver uses a linear one.
struct Method {
    std::string name;
    int fact = 1;
};

int fact_of(const bvplab::Registry& registry, PluginKind kind, const std::string& method) {
    if (kind == PluginKind::nonlinear)
        return bvplab::create<bvplab::NonlinearSolver>(registry, method)->uses_linear_solver() ? 1 : 0;
    if (kind == PluginKind::linear) return bvplab::create<bvplab::LinearSolver>(registry, method) ? 1 : 0;
    const auto discretization = bvplab::create<bvplab::Discretization>(registry, method);
    discretization->configure(*bvplab::parse_problem(R"(interval = [0, 1]
                                                        equations = "y'' = y"
                                                        conditions = ["y'(0) = 0", "y(1) = 1"])"),
                              1e-6);
    return discretization->order().between_nodes;
}

/// Those chosen, or else all variants of all plugins. A plugin's code runs only in a worker.
std::vector<Method> methods_of(std::vector<MethodChoice> chosen, PluginKind kind, const Request& request,
                               const bvplab::Registry& registry) {
    const bool takes_all = chosen.empty();
    for (const bvplab::Plugin& plugin : registry.plugins()) {
        if (!takes_all || kind_of(plugin) != kind) continue;
        for (const std::string& variant : plugin.info.variants.empty() ? Words{""} : plugin.info.variants) {
            chosen.push_back({plugin.info.name + (variant.empty() ? "" : ":" + variant)});
        }
    }
    if (chosen.empty()) throw InputError(fmt::format("no {} plugin is loaded.", kind_name(kind)));
    if (chosen.size() > 1000)
        throw InputError(
            fmt::format("{}the {} methods are more than the limit of 1000.", chosen.back().where, kind_name(kind)));
    std::vector<Method> methods;
    for (const MethodChoice& choice : chosen) {
        if (std::ranges::count(methods, choice.method, &Method::name) > 0) continue;
        const JobEnd end = in_worker({1, request.timeout, request.memory}, [&]() -> std::string {
            try {
                return std::to_string(fact_of(registry, kind, choice.method));
            } catch (const InputError& error) {
                return error.what();
            }
        });
        const auto fact = bvplab::parse_number(end.text);
        if (end.kind == JobEnd::Kind::done && !fact && !takes_all) throw InputError(choice.where + end.text);
        methods.push_back({choice.method, static_cast<int>(fact.value_or(1))});
    }
    return methods;
}

class Planner {
public:
    Planner(const Request& request, const bvplab::Registry& registry)
        : plan_{request, choose_subjects(request, registry), {}, {}},
          discretizations_(methods_of(request.discretizations, PluginKind::discretization, request, registry)),
          nonlinear_(methods_of(request.nonlinear, PluginKind::nonlinear, request, registry)),
          linear_(methods_of(request.linear, PluginKind::linear, request, registry)),
          has_default_goals_(request.intervals.empty() && request.tolerances.empty()),
          intervals_(request.intervals.begin(), request.intervals.end()),
          tolerances_(request.tolerances.begin(), request.tolerances.end()) {
        if (has_default_goals_) intervals_ = {5, 10, 20, 40, 80};
        if (has_default_goals_) tolerances_ = {1e-2, 1e-3, 1e-4, 1e-6, 1e-8, 1e-10};
        const double size =
            static_cast<double>(plan_.subjects.size() * discretizations_.size() * nonlinear_.size() * linear_.size()) *
            static_cast<double>(intervals_.size() + (has_default_goals_ ? 0 : tolerances_.size()));
        if (size > most_runs)
            throw InputError(
                fmt::format("this study has up to {:.0f} runs, which is above the limit of {}.", size, most_runs));
    }

    Plan make() {
        // The default ladder compares discretizations, so it leaves the solvers to the framework unless some are named.
        const bool ladder_stands_alone =
            has_default_goals_ && plan_.request.nonlinear.empty() && plan_.request.linear.empty();
        for (std::size_t subject = 0; subject < plan_.subjects.size(); ++subject) {
            const bool is_eigen = plan_.subjects[subject].is_eigenproblem;
            for (const Method& discretization : discretizations_) {
                for (const auto& [nonlinear, linear] : solver_pairs(is_eigen)) {
                    add_series({subject, discretization.name, nonlinear, linear}, intervals_,
                               ladder_stands_alone ? Tolerances() : ladder(discretization));
                }
                if (ladder_stands_alone)
                    add_series({subject, discretization.name, is_eigen ? "none" : "", ""}, {}, ladder(discretization));
            }
        }
        return std::move(plan_);
    }

private:
    using Tolerances = std::set<double, std::greater<>>;

    [[nodiscard]] Assignments solver_pairs(bool is_eigenproblem) const {
        Assignments pairs;
        for (const Method& nonlinear : is_eigenproblem ? std::vector<Method>{{"none"}} : nonlinear_) {
            for (const Method& linear : nonlinear.fact == 1 ? linear_ : std::vector<Method>{{"none"}})
                pairs.emplace_back(nonlinear.name, linear.name);
        }
        return pairs;
    }

    /// The default ladder ends where a method of this order would need thousands of intervals.
    [[nodiscard]] Tolerances ladder(const Method& discretization) const {
        Tolerances tolerances = tolerances_;
        std::erase_if(tolerances, [&](double tolerance) {
            return has_default_goals_ && std::pow(tolerance, -1.0 / std::max(1, discretization.fact)) > 3000;
        });
        return tolerances;
    }

    void add_series(const PlannedRun& method, const std::set<std::size_t>& intervals, const Tolerances& tolerances) {
        std::vector<std::size_t>& series = plan_.series.emplace_back();
        const auto add = [&](std::size_t count, double tolerance, bool shows_error) {
            PlannedRun run = method;
            run.intervals = count;
            run.tolerance = tolerance;
            run.with_profile = shows_error && (run.nonlinear.empty() || run.nonlinear == nonlinear_[0].name);
            run.id = digest(fmt::format("{}\n{}\n{}\n{}\n{}\n{}", json_line(plan_.subjects[run.subject].names),
                                        run.discretization, run.nonlinear, run.linear, count, tolerance));
            series.push_back(plan_.runs.size());
            plan_.runs.push_back(std::move(run));
        };
        for (const std::size_t count : intervals)
            add(count, 0, tolerances_.empty() && count == *std::next(intervals.begin(), std::ssize(intervals) / 2));
        const auto shown = std::ranges::min_element(
            tolerances, {}, [](double tolerance) { return std::abs(std::log(tolerance / 1e-6)); });
        for (const double tolerance : tolerances) add(0, tolerance, tolerance == *shown);
    }

    Plan plan_;
    std::vector<Method> discretizations_, nonlinear_, linear_;
    bool has_default_goals_;
    std::set<std::size_t> intervals_;
    Tolerances tolerances_;
};

}  // namespace

Plan make_plan(const Request& request, const bvplab::Registry& registry) { return Planner(request, registry).make(); }

std::string digest(std::string_view bytes) {
    std::uint64_t hash = 0xcbf29ce484222325U;
    for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3U;
    return fmt::format("{:016x}", hash);
}

}  // namespace harness
