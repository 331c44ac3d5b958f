// Newton's method, with steps that are halved until the next correction is smaller than this one.
// The task holds the equations, the linear solver that the user chose, a norm, and the test of convergence.
#include <bvplab/plugin.hpp>

#include <algorithm>

class Solver : public bvplab::NonlinearSolver {
public:
    explicit Solver(const bvplab::Options& options) : most_iterations_(options.integer("max_iterations")) {}

    [[nodiscard]] bvplab::Outcome solve(bvplab::NonlinearTask& task, std::span<double> u) override {
        std::vector<double> r(u.size());
        std::vector<double> step(u.size());
        std::vector<double> trial(u.size());
        std::vector<double> next_step(u.size());
        for (int iteration = 0; iteration < most_iterations_; ++iteration) {
            bvplab::Outcome outcome = task.linearize(u, r);
            if (outcome.solved()) outcome = task.solve(r, step);
            if (!outcome.solved() || task.finish(u, step)) return outcome;

            task.rescale(u, step);
            const double size = task.norm(step);
            double damping = 1;
            for (;; damping /= 2) {
                if (damping < 1e-4) return {bvplab::Status::not_converged, "my-plugin found no step that helps"};
                for (std::size_t i = 0; i < u.size(); ++i) trial[i] = u[i] - damping * step[i];
                if (!task.residual(trial, r) || !task.solve(r, next_step).solved()) continue;
                if (task.norm(next_step) < size || size < 1e-8) break;  // A tiny step may be all rounding.
            }
            std::ranges::copy(trial, u.begin());
            task.report(u, size, damping);  // Counts the iteration, and shows it with --trace.
        }
        return {bvplab::Status::not_converged, "my-plugin reached max_iterations"};
    }

private:
    int most_iterations_;
};

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<Solver>({
        .name = "my-plugin",
        .summary = "Newton's method with halved steps",
        .options =
            {{.name = "max_iterations", .default_value = 50, .help = "the most iterations on one mesh", .least = 1}},
    }));
}
