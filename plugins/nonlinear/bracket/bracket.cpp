// As fzero: search outwards for a change of sign, then close in on it with Boost.Math's TOMS 748.
#include <bvplab/plugin.hpp>

#include <fmt/format.h>
#include <boost/math/tools/toms748_solve.hpp>

#include <array>
#include <cmath>
#include <utility>

namespace bracket {
namespace {

using bvplab::Outcome;
using bvplab::Status;

struct Shot {
    double value = 0;
    double miss = NAN;
};

bool enclose_root(Shot a, Shot b) { return (a.miss <= 0 && b.miss >= 0) || (a.miss >= 0 && b.miss <= 0); }

class Search {
public:
    Search(bvplab::NonlinearTask& task, std::span<double> u) : task_(&task), u_(u) {
        task.rescale(u, {});
        scale_ = task.scale(0);
    }

    Shot shoot(double value) {
        Shot shot{u_[0] = value};
        if (!task_->residual(u_, {&shot.miss, 1})) return {value, NAN};
        task_->report(u_, NAN, 1);
        return shot;
    }

    /// Steps out on both sides. Where shots overflow, it bisects towards the edge instead.
    Outcome from_start(double start, int most_shots) {
        const Shot centre = shoot(start);
        if (std::isnan(centre.miss))
            return {Status::not_finite,
                    fmt::format("the first shot, with {:g}, overflows or leaves the domain of the equations", start)};
        std::array<Shot, 2> reached{centre, centre};
        std::array<double, 2> edges{NAN, NAN};
        double step = 0.002 * scale_;
        for (int shots = 0; shots < most_shots; ++shots) {
            const std::size_t side = shots % 2;
            if (side == 0) step *= 2.5;
            const double outwards = start + (side == 0 ? step : -step);
            const Shot next =
                shoot(std::isnan(edges.at(side)) ? outwards : (edges.at(side) + reached.at(side).value) / 2);
            if (enclose_root(reached.at(side), next)) return between(reached.at(side), next);
            if (std::isnan(next.miss)) {
                edges.at(side) = next.value;
            } else {
                reached.at(side) = next;
            }
        }
        u_[0] = start;
        return {Status::not_converged, fmt::format("bracket found no change of sign between {:g} and {:g}",
                                                   reached[1].value, reached[0].value)};
    }

    Outcome between(Shot a, Shot b) {
        if (a.value > b.value) std::swap(a, b);
        bool is_finite = true;
        const auto miss = [&](double value) {
            const Shot shot = shoot(value);
            is_finite = is_finite && !std::isnan(shot.miss);
            return is_finite ? shot.miss : 0;
        };
        const auto is_narrow = [&](double low, double high) {
            return high - low <= 1e-14 * std::max({1e-3 * scale_, -low, high});
        };
        std::uintmax_t shots = 200;
        const auto root = a.value < b.value ? boost::math::tools::toms748_solve(miss, a.value, b.value, a.miss, b.miss,
                                                                                is_narrow, shots)
                                            : std::pair(a.value, b.value);
        u_[0] = (root.first + root.second) / 2;
        return is_finite ? Outcome::success() : Outcome{Status::not_finite, "a shot inside the bracket overflows"};
    }

private:
    bvplab::NonlinearTask* task_;
    std::span<double> u_;
    double scale_;
};

class Bracket final : public bvplab::NonlinearSolver {
public:
    explicit Bracket(const bvplab::Options& options) : low_(options.real("low")), high_(options.real("high")) {
        if (std::isnan(low_) != std::isnan(high_))
            throw bvplab::InputError("bracket: give both low and high, or neither.");
    }

    [[nodiscard]] std::optional<std::string> why_not(const bvplab::DiscreteSystem& system) const override {
        if (system.size() == 1) return std::nullopt;
        return "it needs a single unknown, as single shooting gives for one missing initial value";
    }
    [[nodiscard]] bool uses_linear_solver() const override { return false; }

    [[nodiscard]] Outcome solve(bvplab::NonlinearTask& task, std::span<double> u) override {
        Search search(task, u);
        // The user's bracket serves until it has given a root; later meshes start from that.
        if (std::isnan(low_)) return search.from_start(u[0], task.is_tentative() ? 40 : 120);
        const Shot low = search.shoot(low_);
        const Shot high = search.shoot(high_);
        if (!enclose_root(low, high)) {
            return {Status::not_applicable,
                    fmt::format("the shots with {:g} and {:g} miss by {:g} and {:g}, which enclose no root", low_,
                                high_, low.miss, high.miss)};
        }
        low_ = NAN;
        return search.between(low, high);
    }

private:
    double low_, high_;
};

}  // namespace
}  // namespace bracket

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<bracket::Bracket>({
        .name = "bracket",
        .summary = "Encloses the root between two shots and closes in, as fzero does, for one unknown",
        .options = {{"low", std::nan(""), "one end of a bracket for the missing value"},
                    {"high", std::nan(""), "its other end"}},
        .priority = 30,
    }));
}
