// A nonlinear solver that takes its start for the root.
#include <bvplab/plugin.hpp>

namespace {

class Boastful final : public bvplab::NonlinearSolver {
public:
    [[nodiscard]] bvplab::Outcome solve(bvplab::NonlinearTask& /*task*/, std::span<double> /*u*/) override {
        return bvplab::Outcome::success();
    }
};

}  // namespace

BVPLAB_PLUGIN(plugins) { plugins.push_back(bvplab::make_plugin<Boastful>({"boastful", "Not a solver"})); }
