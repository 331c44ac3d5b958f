#include "search/starts.hpp"

#include "analysis/condition_fit.hpp"
#include "core/numbers.hpp"

#include <bvplab/outcome.hpp>

#include <fmt/format.h>

#include <array>
#include <numbers>

namespace bvplab {
namespace {

/// A guess is followed to this share of its size, by its last terms and at some probes across the interval.
constexpr double fit_tolerance = 0.01;
constexpr std::size_t probe_count = 48;
/// They end the fit of a guess that jumps or oscillates without end.
constexpr int most_bisections = 20;
constexpr std::size_t most_intervals = 2000;

/// Chebyshev's points, as fractions of an interval.
const std::array<double, 8> fractions = []() noexcept {
    std::array<double, 8> points{};
    for (std::size_t j = 0; j < points.size(); ++j)
        points[j] =
            (1 - std::cos(std::numbers::pi * (static_cast<double>(j) + 0.5) / static_cast<double>(points.size()))) / 2;
    return points;
}();

/// Fits a guess with polynomials, and bisects the intervals on which they miss it.
class GuessFit {
public:
    GuessFit(const Problem& problem, double bump_height) : problem_(&problem), bump_height_(bump_height) {}

    Solution run() {
        std::vector<double> probes(probe_count);
        for (std::size_t i = 0; i < probes.size(); ++i)
            probes[i] = problem_->left() +
                        (problem_->right() - problem_->left()) * (static_cast<double>(i) + 0.5) / probe_count;
        const std::vector<double> at_probes = sample(probes);
        if (std::optional<Solution> flat = as_constants(at_probes)) return std::move(*flat);
        std::vector<double> nodes = problem_->shape().interval;
        for (int round = 0;; ++round) {
            const Mesh mesh(nodes);
            Solution fit = fit_on(mesh);
            std::vector<double> z(probes.size() * problem_->state_count());
            fit.states(probes, z);
            for (std::size_t function = 0; function < problem_->function_count(); ++function) {
                const std::size_t state = problem_->first_state(function);
                const auto wanted = std::span(at_probes).subspan(function * probes.size(), probes.size());
                double size = largest_magnitude(wanted);
                for (std::size_t i = 0; i < mesh.intervals(); ++i)
                    size = std::max(size, largest_magnitude(fit.series(i, state)));
                for (std::size_t i = 0; i < mesh.intervals(); ++i) {
                    if (largest_magnitude(fit.series(i, state).last(2)) > fit_tolerance * size)
                        nodes.push_back(mesh.point(i, 0.5));
                }
                for (std::size_t j = 0; j < probes.size(); ++j) {
                    if (std::abs(z[state * probes.size() + j] - wanted[j]) > 2 * fit_tolerance * size)
                        nodes.push_back(mesh.point(mesh.interval_at(probes[j]), 0.5));
                }
            }
            if (nodes.size() == mesh.nodes().size() || round == most_bisections || mesh.intervals() > most_intervals)
                return fit;
            std::ranges::sort(nodes);
            nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
        }
    }

private:
    /// The commonest guess, and the quickest to evaluate.
    [[nodiscard]] std::optional<Solution> as_constants(std::span<const double> rows) const {
        if (problem_->shape().interval.size() > 2) return std::nullopt;
        const std::size_t count = rows.size() / problem_->function_count();
        for (std::size_t i = 1; i < rows.size(); ++i) {
            if (rows[i] != rows[i - 1] && i % count != 0) return std::nullopt;
        }
        std::vector<double> coefficients(problem_->state_count());
        for (std::size_t function = 0; function < problem_->function_count(); ++function)
            coefficients[problem_->first_state(function)] = rows[function * count];
        return Solution(*problem_, Mesh({problem_->left(), problem_->right()}), std::move(coefficients),
                        starting_unknowns(*problem_));
    }

    /// One row per function.
    std::vector<double> sample(std::span<const double> x) {
        std::vector<double> values(x.size() * problem_->function_count());
        for (std::size_t function = 0; function < problem_->function_count(); ++function) {
            const std::span<double> row(&values[function * x.size()], x.size());
            if (!problem_->guess(function, x, row)) {
                if (own_.empty()) own_ = fit_to_conditions(*problem_, bump_height_);
                for (std::size_t i = 0; i < x.size(); ++i) row[i] = own_(x[i], function);
            }
            const auto bad = std::ranges::find_if(row, [](double value) { return !std::isfinite(value); });
            if (bad == row.end()) continue;
            throw InputError(fmt::format("the guess for {} is not finite at {}",
                                         problem_->shape().functions[function].name,
                                         problem_->place_name(x[bad - row.begin()], 6)));
        }
        return values;
    }

    Solution fit_on(const Mesh& mesh) {
        std::vector<double> x(mesh.intervals() * fractions.size());
        for (std::size_t i = 0; i < x.size(); ++i)
            x[i] = mesh.point(i / fractions.size(), fractions[i % fractions.size()]);
        const std::vector<double> rows = sample(x);
        const std::size_t functions = problem_->function_count();
        std::vector<double> values(rows.size());
        for (std::size_t function = 0; function < functions; ++function) {
            for (std::size_t i = 0; i < x.size(); ++i) values[i * functions + function] = rows[function * x.size() + i];
        }
        return Solution::from_samples(*problem_, mesh, fractions, values, starting_unknowns(*problem_));
    }

    const Problem* problem_;
    double bump_height_;
    Solution own_;
};

}  // namespace

std::optional<Solution> guessed_start(const Problem& problem, double bump_height) {
    for (std::size_t function = 0; function < problem.function_count(); ++function) {
        if (problem.guess(function, {}, {})) return GuessFit(problem, bump_height).run();
    }
    return std::nullopt;
}

Solution stretched(const Problem& problem, const Solution& earlier) {
    if (earlier.empty() || earlier.state_count() != problem.state_count()) {
        throw InputError("the solution to start from is empty, or its functions have other orders than the problem's");
    }
    const Mesh& mesh = earlier.mesh();
    const double stretch = (problem.right() - problem.left()) / (mesh.nodes().back() - mesh[0]);
    const bool is_moved = mesh[0] != problem.left() || mesh.nodes().back() != problem.right();
    std::vector<double> nodes{problem.left()};
    std::vector<double> coefficients;
    for (std::size_t i = 0; i < mesh.intervals(); ++i) {
        const bool is_last = i + 1 == mesh.intervals();
        const double end = is_last    ? problem.right()
                           : is_moved ? problem.left() + (mesh[i + 1] - mesh[0]) * stretch
                                      : mesh[i + 1];
        if (!is_last && !(end > nodes.back() && end < problem.right())) continue;
        nodes.push_back(end);
        for (std::size_t function = 0; function < problem.function_count(); ++function) {
            double factor = 1;
            for (std::size_t state = problem.first_state(function); state < problem.first_state(function + 1);
                 ++state, factor /= stretch) {
                for (const double c : earlier.series(i, state)) coefficients.push_back(c * factor);
            }
        }
    }
    const std::vector<double> unknowns = starting_unknowns(problem);
    return {problem, Mesh(std::move(nodes)), std::move(coefficients),
            earlier.unknowns().size() == unknowns.size() ? earlier.unknowns() : std::span(unknowns)};
}

}  // namespace bvplab
