// Nonlinear solvers that take a wrong point for the root.
#include <bvplab/plugin.hpp>

namespace {

class Boastful final : public bvplab::NonlinearSolver {
public:
    [[nodiscard]] bvplab::Outcome solve(bvplab::NonlinearTask& /*task*/, std::span<double> /*u*/) override {
        return bvplab::Outcome::success();
    }
};

/// Halves its start, and judges the result by the Jacobian from before.
class Stale final : public bvplab::NonlinearSolver {
public:
    [[nodiscard]] bvplab::Outcome solve(bvplab::NonlinearTask& task, std::span<double> u) override {
        std::vector<double> r(u.size());
        std::vector<double> correction(u.size());
        if (bvplab::Outcome outcome = task.linearize(u, r); !outcome.solved()) return outcome;
        for (double& value : u) value /= 2;
        if (task.residual(u, r) && task.solve(r, correction).solved() && task.finish(u, correction))
            return bvplab::Outcome::success();
        return {bvplab::Status::not_converged, "halving did not help"};
    }
};

}  // namespace

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<Boastful>({"boastful", "Not a solver"}));
    plugins.push_back(bvplab::make_plugin<Stale>({"stale", "Not a solver either"}));
}
