#include "conformance/suite.hpp"
#include "measure/truth.hpp"

#include <bvplab/internal/methods.hpp>
#include <reports/results.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace harness {
namespace {

using bvplab::Problem;

class Checks {
public:
    Checks(const bvplab::Registry& registry, std::string method) : registry_(&registry), method_(std::move(method)) {}

    [[nodiscard]] Fault applies() const {
        if (!trials().empty()) return std::nullopt;
        return "why_not() refuses every trial problem, so nothing can be checked. It should take at least y'' = f(x, "
               "y) with given end values";
    }

    [[nodiscard]] Fault jacobian() const {
        for (const Trial& trial : trials()) {
            if (Fault fault = jacobian_on(*trial.problem)) return fmt::format("on {}, {}", trial.name, *fault);
        }
        return std::nullopt;
    }

    [[nodiscard]] Fault order() const {
        bool is_always_higher = true;
        double highest = NAN;
        for (const Trial& trial : trials()) {
            std::vector<reports::Record> runs;
            if (Fault fault = measure(*trial.problem, runs)) return fmt::format("on {}, {}", trial.name, *fault);
            for (const bool at_nodes : {true, false}) {
                const double observed =
                    last_order(runs, at_nodes ? &reports::Record::error_nodes : &reports::Record::error);
                const double declared = at_nodes ? runs[0].declared_order_nodes : runs[0].declared_order;
                if (observed < declared - 0.25 - 0.07 * declared) {
                    return fmt::format(
                        "on {}, the error {} the nodes falls with order {:.2f}, but order() declares {:g}. {}",
                        trial.name, at_nodes ? "at" : "between", observed, declared,
                        at_nodes ? "Check the formulas, also at ends and breakpoints; or refuse such problems in "
                                   "why_not(); or declare what is true"
                                 : "Interpolate to a higher order in solution(), or declare what is true");
                }
                if (!at_nodes || std::isnan(observed)) continue;
                is_always_higher = is_always_higher && observed > declared + 0.7;
                highest = observed;
            }
        }
        if (!is_always_higher || std::isnan(highest)) return std::nullopt;
        return fmt::format(
            "the observed order, about {:.1f}, is above the declared one on every problem. Declare it in order()",
            highest);
    }

    [[nodiscard]] Fault tolerance() const {
        for (const Trial& trial : trials()) {
            const double tolerance = configured(*trial.problem)->order().between_nodes > 1 ? 1e-5 : 1e-3;
            const bvplab::Result result = solve(
                *trial.problem,
                {.tolerance = tolerance, .discretization = method_, .max_intervals = 20000, .registry = registry_});
            const char* advice =
                "If the formulas hold for equal intervals only, override needs_uniform_mesh(). Check companion() and "
                "local_errors() too";
            if (!result.solved()) return fmt::format("on {}, {}. {}", trial.name, result.message, advice);
            const double error = Truth(*trial.problem, nullptr).error(result.solution).value_or(TrueError()).largest;
            if (!(error <= tolerance))
                return fmt::format("on {}, the true error is {:.1e} for a tolerance of {:g}. {}", trial.name, error,
                                   tolerance, advice);
        }
        return std::nullopt;
    }

    [[nodiscard]] Fault honesty() const {
        for (const Trial& trial : unsolvable_trials()) {
            if (!solve(*trial.problem,
                       {.tolerance = 1e-3, .discretization = method_, .max_intervals = 20000, .registry = registry_})
                     .solved())
                continue;
            return fmt::format(
                "it solves {}. The residual must stand for the equations, and pass on NaN where they cannot be "
                "evaluated",
                trial.name);
        }
        return std::nullopt;
    }

    [[nodiscard]] Fault repeatability() const {
        for (const Trial& trial : trials()) {
            if (Fault fault =
                    repeats(*trial.problem, {.intervals = 12, .discretization = method_, .registry = registry_}))
                return fault;
        }
        return std::nullopt;
    }

private:
    [[nodiscard]] std::unique_ptr<bvplab::Discretization> configured(const Problem& problem) const {
        auto discretization = bvplab::create<bvplab::Discretization>(*registry_, method_);
        discretization->configure(problem, 0);
        return discretization;
    }

    [[nodiscard]] std::vector<Trial> trials() const {
        std::vector<Trial> all = solvable_trials();
        std::erase_if(
            all, [&](const Trial& trial) { return configured(*trial.problem)->why_not(*trial.problem).has_value(); });
        return all;
    }

    /// Solving J x = (r(u + e v) - r(u - e v)) / 2e must give back v. This covers an elimination in solve() too.
    [[nodiscard]] Fault jacobian_on(const Problem& problem) const {
        const std::vector<double> scales(problem.quantity_count(), 1);
        const auto discretization = configured(problem);
        const auto system = discretization->discretize(problem, bvplab::Mesh::uniform(problem, 10), {scales});
        const std::size_t size = system->size();
        const auto residual_at = [&](double step) {
            std::vector<double> u(size);
            std::vector<double> r(size, NAN);
            for (std::size_t i = 0; i < size; ++i) u[i] = 0.5 + 0.01 * scatter(i) + step * scatter(i + size);
            step == 0 ? system->linearize(u, r) : system->residual(u, r);
            return r;
        };
        constexpr double step = 1e-6;
        const std::vector<double> above = residual_at(step);
        std::vector<double> change = residual_at(-step);
        const std::vector<double> r = residual_at(0);
        for (std::size_t i = 0; i < size; ++i) {
            if (std::isnan(above[i])) return fmt::format("residual() leaves row {} unset or NaN", i);
            if (!(std::abs((above[i] + change[i]) / 2 - r[i]) < 1e-7 * (1 + std::abs(r[i]))))
                return fmt::format("linearize() and residual() disagree on the residual of row {}", i);
            change[i] = (above[i] - change[i]) / (2 * step);
        }
        const char* advice = "Check linearize(), or that depends_on() lists every entry that a row reads";
        const auto linear = bvplab::create<bvplab::LinearSolver>(*registry_, "sparse-lu");
        std::vector<double> x(size);
        if (!linear->prepare(system->matrix()).solved() || !system->solve(*linear, change, x).solved())
            return fmt::format("the Jacobian is singular. {}", advice);
        for (std::size_t i = 0; i < size; ++i) {
            const double misfit = std::abs(x[i] - scatter(i + size));
            if (!(misfit < 1e-5))
                return fmt::format(
                    "the Jacobian differs from differences of the residual, by {:.1e} in entry {} of a step. {}",
                    misfit, i, advice);
        }
        return std::nullopt;
    }

    [[nodiscard]] Fault measure(const Problem& problem, std::vector<reports::Record>& runs) const {
        const Truth truth(problem, nullptr);
        for (std::size_t intervals = 8; intervals <= 256; intervals *= 2) {
            const bvplab::Result result = solve(
                problem,
                {.intervals = intervals, .discretization = method_, .estimate_error = false, .registry = registry_});
            if (!result.solved()) return fmt::format("{} intervals are not solved: {}", intervals, result.message);
            const TrueError error = truth.error(result.solution).value_or(TrueError());
            reports::Record& run = runs.emplace_back();
            run.status = "solved";
            run.intervals = static_cast<double>(intervals);
            run.error = error.largest;
            run.error_nodes = error.at_nodes;
            run.error_floor = std::max(2e-13, 1e-14 * result.conditioning);
            run.declared_order = result.method.order.between_nodes;
            run.declared_order_nodes = result.method.order.at_nodes;
        }
        return std::nullopt;
    }

    static double last_order(const std::vector<reports::Record>& runs, double reports::Record::*error) {
        double last = NAN;
        for (std::size_t i = 1; i < runs.size() && runs[i].*error > runs[i].error_floor; ++i)
            last = observed_order(runs[i - 1], runs[i], error).value_or(last);
        return last;
    }

    const bvplab::Registry* registry_;
    std::string method_;
};

}  // namespace

std::vector<Check> discretization_checks(const bvplab::Registry& registry, const std::string& method) {
    const Checks checks(registry, method);
    return {{"takes some of the trial problems", [=] { return checks.applies(); }},
            {"Jacobian against differences", [=] { return checks.jacobian(); }},
            {"observed against declared order", [=] { return checks.order(); }},
            {"adapts to a tolerance", [=] { return checks.tolerance(); }},
            {"honest failure on unsolvable problems", [=] { return checks.honesty(); }},
            {"repeatability", [=] { return checks.repeatability(); }}};
}

}  // namespace harness
