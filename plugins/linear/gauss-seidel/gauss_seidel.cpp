// If the changes of the sweeps fall by the factor q, the error after a sweep is its change times q / (1 - q).
// On N intervals q is about 1 - 10 / N^2, so a small change alone says little.
#include <bvplab/plugin.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace gauss_seidel {
namespace {

using bvplab::Outcome;
using bvplab::Status;

class GaussSeidel final : public bvplab::LinearSolver {
public:
    explicit GaussSeidel(const bvplab::Options& options)
        : omega_(options.real("omega")),
          tolerance_(options.real("tolerance")),
          most_sweeps_(options.integer("max_iterations")) {}

    [[nodiscard]] std::optional<std::string> why_not(const bvplab::Matrix& a) const override {
        if (dynamic_cast<const bvplab::AlmostBlockDiagonalMatrix*>(&a) == nullptr) return std::nullopt;
        return "it divides by the diagonal, which in an almost block diagonal matrix holds zeros";
    }

    [[nodiscard]] Outcome prepare(const bvplab::Matrix& a) override {
        std::vector<double> diagonal(a.size());
        off_diagonal_ = a.entries();
        for (const bvplab::Entry& entry : off_diagonal_)
            diagonal[entry.row] += entry.row == entry.column ? entry.value : 0;
        std::erase_if(off_diagonal_,
                      [](const bvplab::Entry& entry) { return entry.row == entry.column || entry.value == 0; });
        reciprocals_.clear();
        weights_.clear();
        for (std::size_t row = 0; row < a.size(); ++row) {
            if (!std::isnormal(diagonal[row])) {
                return {Status::singular,
                        fmt::format("gauss-seidel met a zero on the diagonal in row {}; abd exchanges rows", row + 1)};
            }
            reciprocals_.push_back(1 / diagonal[row]);
            weights_.push_back(1 / a.column_scales()[row]);
        }
        return Outcome::success();
    }

    [[nodiscard]] Outcome solve(std::span<const double> b, std::span<double> x) override {
        std::ranges::fill(x, 0.0);
        double earlier_change = sweep(b, x).change;
        // q is averaged over stretches that grow, since with over-relaxation single sweeps vary.
        for (sweeps_ = 1;;) {
            const int stretch = std::clamp(sweeps_ / 4, 1, std::max(1, most_sweeps_ - sweeps_));
            Sweep last;
            for (int i = 0; i < stretch; ++i) last = sweep(b, x);
            sweeps_ += stretch;
            if (last.change == 0) return Outcome::success();
            if (!std::isfinite(last.change) || last.change > 1e30 * earlier_change) {
                return {Status::not_converged,
                        "gauss-seidel diverges, as it may when the diagonal does not dominate. Use abd"};
            }
            const double q = std::pow(last.change / std::exchange(earlier_change, last.change), 1.0 / stretch);
            const double error = q < 1 ? std::max(1.0, q / (1 - q)) * last.change / last.size : HUGE_VAL;
            if (error <= tolerance_ || last.change <= 1e-15 * last.size) return Outcome::success();
            const double needed = q < 1 ? std::log(tolerance_ / error) / std::log(q) : HUGE_VAL;
            if (sweeps_ >= most_sweeps_ ||
                (sweeps_ > most_sweeps_ / 50 && sweeps_ > 500 && needed > 2.0 * most_sweeps_))
                return too_slow(sweeps_, q, needed);
        }
    }

    [[nodiscard]] std::size_t iterations_of_last_solve() const override { return static_cast<std::size_t>(sweeps_); }

private:
    struct Sweep {
        double change = 0;
        double size = 0;
    };

    Sweep sweep(std::span<const double> b, std::span<double> x) const {
        Sweep result;
        auto entry = off_diagonal_.begin();
        for (std::size_t row = 0; row < x.size(); ++row) {
            double sum = b[row];
            for (; entry != off_diagonal_.end() && entry->row == row; ++entry) sum -= entry->value * x[entry->column];
            const double change = omega_ * (sum * reciprocals_[row] - x[row]);
            x[row] += change;
            result.change += std::abs(change) * weights_[row];
            result.size += std::abs(x[row]) * weights_[row];
        }
        return result;
    }

    [[nodiscard]] Outcome too_slow(int done, double q, double needed) const {
        const std::string trend =
            q < 1 ? fmt::format("its changes fall by a factor of {:.7f} per sweep, so about {:.2g} more are needed", q,
                                needed)
                  : std::string("its changes do not fall");
        return {Status::not_converged,
                fmt::format("gauss-seidel stopped after {} sweeps of max_iterations = {}: {}. Raise omega or "
                            "max_iterations, or use a direct solver such as thomas",
                            done, most_sweeps_, trend)};
    }

    double omega_, tolerance_;
    int most_sweeps_;
    int sweeps_ = 0;
    std::vector<bvplab::Entry> off_diagonal_;
    std::vector<double> reciprocals_, weights_;
};

}  // namespace
}  // namespace gauss_seidel

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<gauss_seidel::GaussSeidel>({
        .name = "gauss-seidel",
        .summary = "Gauss-Seidel sweeps, with over-relaxation",
        .options = {{"omega", 1.0, "the relaxation factor; 2 / (1 + pi / N) suits N intervals", {}, 0.01, 1.9999},
                    {"tolerance", 1e-8, "the relative error at which to stop", {}, 1e-15, 1e-2},
                    {"max_iterations", 100000, "the most sweeps for one system", {}, 2}},
        .priority = 10,
    }));
}
