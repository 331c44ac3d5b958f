#include "systems.hpp"

#include <bvplab/plugin.hpp>

#include <fmt/format.h>

#include <array>

namespace shooting {
namespace {

class Shooting final : public bvplab::Discretization {
public:
    explicit Shooting(const bvplab::Options& options)
        : method_(options.text("integrator") == "euler" ? Method::euler
                  : options.text("integrator") == "rk4" ? Method::rk4
                                                        : Method::dopri5),
          segments_(static_cast<std::size_t>(options.integer("segments"))) {}

    [[nodiscard]] std::optional<std::string> why_not(const bvplab::Problem& problem) const override {
        if (!problem.has_singular_end()) return std::nullopt;
        return "the integrator would evaluate the equations at their singular end; use collocation or fd";
    }

    [[nodiscard]] bvplab::Order order() const override { return {order_of(method_), order_of(method_)}; }

    [[nodiscard]] std::string description() const override {
        const char* name =
            std::array{"forward Euler", "RK4", "Dormand-Prince 5(4)"}.at(static_cast<std::size_t>(method_));
        return segments_ == 1 ? fmt::format("single shooting, {}", name)
                              : fmt::format("{} segments, {}", segments_, name);
    }

    [[nodiscard]] std::unique_ptr<bvplab::DiscreteSystem> discretize(const bvplab::Problem& problem,
                                                                     const bvplab::Mesh& mesh,
                                                                     const bvplab::Hints& hints) const override {
        return segments_ == 1 ? single_shooting(problem, mesh, method_, hints)
                              : multiple_shooting(problem, mesh, method_, hints, segments_);
    }

private:
    Method method_;
    std::size_t segments_;
};

}  // namespace
}  // namespace shooting

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<shooting::Shooting>({
        .name = "shooting",
        .summary = "Integrates from the left end, and solves for the missing initial values",
        .options = {{"integrator",
                     "dopri5",
                     "dopri5 adapts its steps, but on a fixed mesh takes one per interval like the others",
                     {"dopri5", "rk4", "euler"}},
                    {"segments", 1, "more than 1 is multiple shooting", {}, 1}},
        .variants = {"", "integrator=rk4", "integrator=euler", "segments=4"},
        .priority = 20,
    }));
}
