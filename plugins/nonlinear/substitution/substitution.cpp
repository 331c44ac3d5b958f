// Successive substitution: each node's equation in turn is solved for that node's value, with the newest values of
// its neighbours. If the changes fall by the factor q per sweep, the error is the change times q / (1 - q).
#include <bvplab/plugin.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace substitution {
namespace {

using bvplab::DiscreteSystem;
using bvplab::Outcome;
using bvplab::Status;

class Substitution final : public bvplab::NonlinearSolver {
public:
    explicit Substitution(const bvplab::Options& options)
        : lags_(options.text("update") == "lag"), most_sweeps_(options.integer("max_iterations")) {}

    [[nodiscard]] std::optional<std::string> why_not(const DiscreteSystem& system) const override {
        if (system.has_node_equations()) return std::nullopt;
        return "it needs one equation per node, as central differences give for a single function";
    }
    [[nodiscard]] bool uses_linear_solver() const override { return false; }

    [[nodiscard]] Outcome solve(bvplab::NonlinearTask& task, std::span<double> u) override {
        changes_.assign(u.size(), 0);
        linear_parts_.clear();
        for (std::size_t node = 0; lags_ && node < u.size(); ++node) {
            linear_parts_.push_back(task.system().node_equation(node, changes_).derivative);
        }
        double earlier_change = sweep(task, u);
        for (int done = 1;;) {
            const int stretch = std::clamp(done / 4, 1, std::max(1, most_sweeps_ - done));
            double change = earlier_change;
            for (int i = 0; i < stretch && done < most_sweeps_ && change > 0 && std::isfinite(change); ++i, ++done)
                change = sweep(task, u);
            if (!std::isfinite(change))
                return {Status::not_finite, "substitution diverges, or leaves the domain of the equations"};
            const double q = std::pow(change / std::exchange(earlier_change, change), 1.0 / stretch);
            const double error = q < 1 ? change * std::max(1.0, q / (1 - q)) : HUGE_VAL;
            // Just past a fold the sweeps almost stop, and then move on.
            const double goal = task.is_linear() ? task.tolerance() : std::min(task.tolerance(), 1e-9);
            if (error <= goal || change <= 1e-15) return Outcome::success();
            const double needed = q < 1 ? std::log(goal / error) / std::log(q) : HUGE_VAL;
            if (done >= most_sweeps_ || (done > most_sweeps_ / 50 && done > 300 && needed > 2.0 * most_sweeps_)) {
                return {
                    Status::not_converged,
                    fmt::format(
                        "substitution stopped after {} sweeps of max_iterations = {}, with a change of {:.1e} that {}. "
                        "Use fewer intervals, or newton",
                        done, most_sweeps_, change,
                        q < 1 ? fmt::format("falls so slowly that about {:.2g} more are needed", needed)
                              : "does not fall")};
            }
        }
    }

private:
    /// The ends go first, so that the first sweep already sees the boundary values.
    double sweep(bvplab::NonlinearTask& task, std::span<double> u) {
        double total = 0;
        for (std::size_t turn = 0; turn < u.size(); ++turn) {
            const std::size_t node = turn == 0 ? 0 : turn == 1 ? u.size() - 1 : turn - 1;
            const double before = u[node];
            relax(task, node, u);
            total += changes_[node] = u[node] - before;
        }
        if (!std::isfinite(total)) return HUGE_VAL;
        task.rescale(u, changes_);
        const double change = task.norm(changes_);
        task.report(u, change, 1);
        return change;
    }

    void relax(bvplab::NonlinearTask& task, std::size_t node, std::span<double> u) const {
        for (int step = 0; step < 50; ++step) {
            const DiscreteSystem::NodeEquation equation = task.system().node_equation(node, u);
            const bool keeps_linear_part = lags_ && std::isnormal(linear_parts_[node]);
            const double correction =
                equation.residual / (keeps_linear_part ? linear_parts_[node] : equation.derivative);
            u[node] -= correction;
            if (lags_ || task.is_linear() || !(std::abs(correction) > 1e-6 * std::abs(u[node]))) return;
        }
    }

    bool lags_;
    int most_sweeps_;
    std::vector<double> changes_, linear_parts_;
};

}  // namespace
}  // namespace substitution

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<substitution::Substitution>({
        .name = "substitution",
        .summary = "Sweeps from node to node, as in the textbooks",
        .options = {{"update",
                     "solve",
                     "solve each node's equation, or let its nonlinear terms lag a sweep behind",
                     {"solve", "lag"}},
                    {"max_iterations", 50000, "the most sweeps on one mesh", {}, 1}},
        .priority = 10,
    }));
}
