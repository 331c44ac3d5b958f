#include "study/plan.hpp"

#include "study/plan_methods.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

namespace harness {
namespace {

using bvplab::InputError;
using bvplab::PluginKind;

/// The families asked for. Equal intervals have no name, so that their records are like those without a family.
Words mesh_families(const Plan& plan, const bvplab::Registry& registry) {
    if (plan.request.meshes.empty()) return {""};
    Words names;
    for (const Method& mesh : methods_of(plan.request.meshes, PluginKind::mesh, plan, registry)) {
        const bool is_uniform = mesh.name == "uniform" && find_plugin(registry, PluginKind::mesh, mesh.name).is_bundled;
        names.push_back(is_uniform ? "" : mesh.name);
    }
    return names;
}

class Planner {
public:
    Planner(const Request& request, const bvplab::Registry& registry)
        : plan_{request, choose_subjects(request, registry), {}, {}},
          discretizations_(methods_of(request.discretizations, PluginKind::discretization, plan_, registry)),
          nonlinear_(methods_of(request.nonlinear, PluginKind::nonlinear, plan_, registry)),
          linear_(methods_of(request.linear, PluginKind::linear, plan_, registry)),
          meshes_(mesh_families(plan_, registry)),
          has_default_goals_(request.intervals.empty() && request.tolerances.empty()),
          intervals_(request.intervals.begin(), request.intervals.end()),
          tolerances_(request.tolerances.begin(), request.tolerances.end()) {
        const bool is_about_fixed_meshes = request.is_double_mesh || meshes_ != Words{""};
        if (has_default_goals_ && is_about_fixed_meshes) {
            intervals_ = {16, 32, 64, 128, 256};
        } else if (has_default_goals_) {
            intervals_ = {5, 10, 20, 40, 80};
            tolerances_ = {1e-2, 1e-3, 1e-4, 1e-6, 1e-8, 1e-10};
        }
        if (is_about_fixed_meshes && intervals_.empty())
            throw InputError("a mesh family and the double-mesh principle need fixed meshes: give --intervals.");
        const double size =
            static_cast<double>(plan_.subjects.size() * discretizations_.size() * nonlinear_.size() * linear_.size()) *
            static_cast<double>(intervals_.size() * meshes_.size() + (has_default_goals_ ? 0 : tolerances_.size()));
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
                if (discretization.is_for_eigenproblems && !is_eigen) continue;
                for (const auto& [nonlinear, linear] : solver_pairs(is_eigen)) {
                    for (const std::string& mesh : meshes_) {
                        add_series({subject, discretization.name, nonlinear, linear, mesh}, intervals_,
                                   ladder_stands_alone || mesh != meshes_[0] ? Tolerances() : ladder(discretization));
                    }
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
            run.with_curve = count > 0 && series.empty();
            run.is_double_mesh = count > 0 && plan_.request.is_double_mesh;
            if (count == 0) run.mesh.clear();
            run.id =
                digest(fmt::format("{}\n{}\n{}\n{}\n{}\n{}{}{}", json_line(plan_.subjects[run.subject].names),
                                   run.discretization, run.nonlinear, run.linear, count, tolerance,
                                   run.mesh.empty() ? "" : "\n" + run.mesh, run.is_double_mesh ? "\ndouble-mesh" : ""));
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
    Words meshes_;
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
