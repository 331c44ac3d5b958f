#include "measure/absolute_errors.hpp"

#include <boost/math/quadrature/gauss.hpp>
#include <boost/math/tools/minima.hpp>

#include <map>

namespace harness {
namespace {

using bvplab::Solution;
constexpr std::size_t gauss_points = 12;
using Gauss = boost::math::quadrature::gauss<double, gauss_points>;

/// The rule is exact for the square of a polynomial with this many terms. An interval with more is cut.
constexpr std::size_t terms_per_panel = gauss_points;
constexpr std::size_t panels_per_batch = 256;
/// The samples of a panel may miss its peak by a few per cent, so the search covers the highest few.
constexpr std::size_t searched_peaks = 16;
constexpr int bits_of_a_peak = 12;
/// Without a mesh that resolves the truth, the panels halve this many times towards each end, where layers mostly are.
constexpr int halvings_at_ends = 45;

/// The ends of panels on each of which both functions are smooth. A method's mesh alone may step over a layer.
std::vector<double> panel_ends(const Solution& solution, const Solution& finer) {
    std::vector<double> x;
    for (const Solution* each : {&solution, &finer}) {
        if (each->empty()) continue;
        const bvplab::Mesh& mesh = each->mesh();
        const std::size_t terms = each->series(0, 0).size();
        const std::size_t parts = terms <= terms_per_panel ? 1 : 2 * terms / terms_per_panel;
        for (std::size_t i = 0; i < mesh.intervals(); ++i) {
            for (std::size_t part = 0; part < parts; ++part)
                x.push_back(mesh[i] + mesh.width(i) * static_cast<double>(part) / static_cast<double>(parts));
        }
    }
    const double left = x.front();
    const double right = solution.mesh().nodes().back();
    for (int i = 1; finer.empty() && i <= halvings_at_ends; ++i)
        x.insert(x.end(), {left + std::ldexp(right - left, -i), right - std::ldexp(right - left, -i)});
    std::erase_if(x, [&](double at) { return at < left || at > right; });
    x.push_back(right);
    std::ranges::sort(x);
    x.erase(std::unique(x.begin(), x.end()), x.end());
    return x;
}

class Measurement {
public:
    Measurement(const Truth& truth, const Solution& solution, std::size_t function)
        : truth_(&truth), solution_(&solution), function_(function) {}

    AbsoluteErrors take() {
        for (const double error : errors_at(solution_->mesh().nodes())) sums_.at_nodes = worse(sums_.at_nodes, error);
        sums_.largest = sums_.at_nodes;
        const std::vector<double> ends = panel_ends(*solution_, truth_->finer_solution());
        for (std::size_t first = 0; first + 1 < ends.size(); first += panels_per_batch)
            add_panels(std::span(ends).subspan(first, std::min(panels_per_batch + 1, ends.size() - first)));
        for (const auto& peak : peaks_) sums_.largest = worse(sums_.largest, highest_between(peak.second));
        return {sums_.at_nodes, sums_.largest, std::sqrt(sums_.l2), truth_->knows_slopes() ? std::sqrt(sums_.h1) : NAN};
    }

private:
    using Span = std::pair<double, double>;

    /// A closed form such as sin(x) / x has no value at its singular end. That counts as no error.
    [[nodiscard]] std::vector<double> errors_at(std::span<const double> x) const {
        std::vector<double> errors(x.size());
        truth_->true_values(function_, x, errors);
        for (std::size_t i = 0; i < x.size(); ++i)
            errors[i] = std::isfinite(errors[i]) ? std::abs((*solution_)(x[i], function_) - errors[i]) : 0;
        return errors;
    }

    void add_panels(std::span<const double> ends) {
        std::vector<double> x;
        std::vector<double> weights;
        for (std::size_t i = 0; i + 1 < ends.size(); ++i) {
            const double half = (ends[i + 1] - ends[i]) / 2;
            for (std::size_t j = 0; j < gauss_points; ++j) {
                const bool is_left = j < gauss_points / 2;
                const std::size_t k = is_left ? gauss_points / 2 - 1 - j : j - gauss_points / 2;
                const double inset = half * (1 - Gauss::abscissa().at(k));
                x.push_back(is_left ? ends[i] + inset : ends[i + 1] - inset);
                weights.push_back(half * Gauss::weights().at(k));
            }
        }
        const std::vector<double> errors = errors_at(x);
        for (std::size_t i = 0; i < x.size(); ++i) {
            sums_.l2 += weights[i] * errors[i] * errors[i];
            sums_.largest = worse(sums_.largest, errors[i]);
            if (truth_->knows_slopes())
                sums_.h1 +=
                    weights[i] * std::pow((*solution_)(x[i], function_, 1) - truth_->finer_at(x[i], function_, 1), 2);
        }
        for (std::size_t panel = 0; panel + 1 < ends.size(); ++panel) {
            const auto own = std::span(errors).subspan(panel * gauss_points, gauss_points);
            const auto j = static_cast<std::size_t>(std::ranges::max_element(own) - own.begin());
            const std::size_t i = panel * gauss_points + j;
            note_peak(own[j], {j == 0 ? ends[panel] : x[i - 1], j + 1 == gauss_points ? ends[panel + 1] : x[i + 1]});
        }
    }

    void note_peak(double height, Span around) {
        if (!(height > (peaks_.size() < searched_peaks ? 0 : peaks_.begin()->first))) return;
        peaks_.emplace(height, around);
        if (peaks_.size() > searched_peaks) peaks_.erase(peaks_.begin());
    }

    [[nodiscard]] double highest_between(Span around) const {
        const auto depth = [&](double t) {
            return -errors_at(std::array{std::lerp(around.first, around.second, t)})[0];
        };
        return -boost::math::tools::brent_find_minima(depth, 0.0, 1.0, bits_of_a_peak).second;
    }

    const Truth* truth_;
    const Solution* solution_;
    std::size_t function_;
    AbsoluteErrors sums_;  ///< With the squares of the integral norms.
    std::multimap<double, Span> peaks_;
};

}  // namespace

std::optional<AbsoluteErrors> absolute_errors(const Truth& truth, const Solution& solution, std::size_t function) {
    if (!truth.true_values(function, {}, {})) return std::nullopt;
    return Measurement(truth, solution, function).take();
}

}  // namespace harness
