#include <bvplab/plugin.hpp>

#include <fmt/format.h>

#include <cmath>
#include <utility>

namespace secant {
namespace {

using bvplab::Outcome;
using bvplab::Status;

struct Shot {
    double value = 0;
    double miss = NAN;
};

class Secant final : public bvplab::NonlinearSolver {
public:
    explicit Secant(const bvplab::Options& options)
        : first_(options.real("first")),
          second_(options.real("second")),
          most_shots_(options.integer("max_iterations")) {}

    [[nodiscard]] std::optional<std::string> why_not(const bvplab::DiscreteSystem& system) const override {
        if (system.size() == 1) return std::nullopt;
        return "it needs a single unknown, as single shooting gives for one missing initial value";
    }
    [[nodiscard]] bool uses_linear_solver() const override { return false; }

    [[nodiscard]] Outcome solve(bvplab::NonlinearTask& task, std::span<double> u) override {
        // The shots that the user gave open the first mesh; later meshes start from its answer.
        const double first = std::exchange(first_, NAN);
        const double second = std::exchange(second_, NAN);
        Shot earlier = shoot(task, u, std::isnan(first) ? u[0] : first, NAN);
        if (std::isnan(earlier.miss))
            return {Status::not_finite,
                    fmt::format("the first shot, with {:g}, overflows or leaves the domain of the equations", u[0])};
        task.rescale(u, {});
        const double scale = task.scale(0);
        double next = std::isnan(second) ? earlier.value + 0.01 * scale : second;

        for (int shots = 1; earlier.miss != 0; ++shots) {
            if (shots >= most_shots_) {
                return {Status::not_converged,
                        fmt::format("secant stopped after {} shots, which still miss by {:.1e}; bracket is safer",
                                    shots, earlier.miss)};
            }
            const double change = std::abs(next - earlier.value) / std::max(scale, std::abs(next));
            const Shot later = shoot(task, u, next, change);
            if (std::isnan(later.miss)) {
                next = (next + earlier.value) / 2;
                continue;
            }

            if (later.miss == earlier.miss) {
                if (change < 1e-8) break;
                return {Status::singular, "two shots of secant miss by the same amount"};
            }
            next = later.value - later.miss * (later.value - earlier.value) / (later.miss - earlier.miss);
            earlier = later;
            // A shot may magnify an error many times, and one more costs little.
            const double size = std::max(scale, std::abs(next));
            if (std::abs(next - later.value) > 1e-14 * size) continue;
            if (change < 1e-4 || task.is_linear()) break;
            // A line through a far shot that missed widely is steep, and proves nothing.
            next = later.value + 1e-5 * size;
        }
        // Next to a root the miss is far smaller than its change over a short step; next to a jump it is not.
        Shot beside{earlier.value + 1e-7 * std::max(scale, std::abs(earlier.value))};
        const bool is_finite = task.residual({&beside.value, 1}, {&beside.miss, 1});
        u[0] = earlier.value;
        if (is_finite && std::abs(earlier.miss) <= 1e-3 * std::abs(beside.miss - earlier.miss))
            return Outcome::success();
        return {Status::not_converged,
                fmt::format("secant closed in on {:g}, where the shots jump but still miss by {:.1e}", earlier.value,
                            earlier.miss)};
    }

private:
    static Shot shoot(bvplab::NonlinearTask& task, std::span<double> u, double value, double change) {
        Shot shot{u[0] = value};
        if (!task.residual(u, {&shot.miss, 1})) return {value, NAN};
        task.report(u, change, 1);
        return shot;
    }

    double first_, second_;
    int most_shots_;
};

}  // namespace
}  // namespace secant

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<secant::Secant>({
        .name = "secant",
        .summary = "Interpolates linearly between the last two shots, for one unknown",
        .options = {{"first", std::nan(""), "the missing value of the first shot"},
                    {"second", std::nan(""), "the missing value of the second shot"},
                    {"max_iterations", 60, "the most shots on one mesh", {}, 1}},
        .priority = 20,
    }));
}
