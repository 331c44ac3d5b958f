#include "drivers/starts.hpp"

#include "core/legendre.hpp"
#include "core/numbers.hpp"

#include <bvplab/outcome.hpp>

#include <fmt/format.h>

#include <numbers>

namespace bvplab {
namespace {

std::vector<double> starting_unknowns(const Problem& problem) {
    std::vector<double> unknowns;
    for (const Unknown& unknown : problem.shape().unknowns) unknowns.push_back(unknown.start);
    return unknowns;
}

/// The linear conditions as equations for Legendre coefficients on the whole interval, indexed [degree][function].
class ConditionFit {
public:
    explicit ConditionFit(const Problem& problem)
        : problem_(&problem),
          functions_(problem.function_count()),
          terms_(std::max<std::size_t>(3, std::ranges::max(problem.shape().functions, {}, &Function::order).order + 1)),
          columns_(terms_ * functions_) {
        const std::size_t width = problem.condition_input_count();
        const auto& conditions = problem.shape().conditions;
        std::vector<double> work(width + conditions.size() * (width + 1));
        const std::span<double> values(work.data(), width);
        const std::span<double> g(work.data() + width, conditions.size());
        const std::span<double> jacobian(g.data() + g.size(), g.size() * width);
        for (std::size_t i = 0; i < problem.unknown_count(); ++i)
            values[width - problem.unknown_count() + i] = problem.shape().unknowns[i].start;
        problem.conditions(values, g, jacobian);

        rows_.reserve(conditions.size() * (columns_ + 1));
        for (std::size_t i = 0; i < conditions.size(); ++i) {
            if (conditions[i].linear && is_anchored(conditions[i]))
                add_row(conditions[i], jacobian.subspan(i * width, width), g[i]);
        }
    }

    [[nodiscard]] Solution solution(double level) const {
        std::vector<double> c = corrected(std::vector<double>(columns_));
        if (level != 0) {
            // 1 + (1 - t^2) = 5/3 P0 - 2/3 P2
            const double largest = largest_magnitude(c);
            std::vector<double> bump(columns_);
            for (std::size_t function = 0; function < functions_; ++function) {
                const double own = std::max(std::abs(c[function]), std::abs(c[functions_ + function]));
                const double size = level * (own > 0 ? own : largest > 0 ? largest : 1);
                bump[function] = 5 * size / 3;
                bump[2 * functions_ + function] = -2 * size / 3;
            }
            c = corrected(std::move(bump));
        }
        std::vector<double> coefficients(problem_->state_count() * terms_);
        for (std::size_t function = 0; function < functions_; ++function) {
            for (std::size_t state = problem_->first_state(function); state < problem_->first_state(function + 1);
                 ++state) {
                const std::span<double> series(&coefficients[state * terms_], terms_);
                for (std::size_t n = 0; n < terms_; ++n) series[n] = c[n * functions_ + function];
                differentiate(series, state - problem_->first_state(function));
            }
        }
        return {*problem_, Mesh({problem_->left(), problem_->right()}), std::move(coefficients),
                starting_unknowns(*problem_)};
    }

private:
    void differentiate(std::span<double> series, std::size_t times) const {
        for (std::size_t d = 0; d < times; ++d)
            legendre::differentiate(series, 2 / (problem_->right() - problem_->left()));
    }

    [[nodiscard]] std::optional<std::size_t> function_of(std::size_t input) const {
        if (input >= problem_->condition_input_count() - problem_->unknown_count()) return std::nullopt;
        std::size_t function = 0;
        while (problem_->first_state(function + 1) <= input % problem_->state_count()) ++function;
        return function;
    }

    /// Slopes alone say nothing of a function's level, and a steep one would throw the start far out.
    [[nodiscard]] bool is_anchored(const Condition& condition) const {
        return std::ranges::all_of(condition.inputs, [&](std::size_t input) {
            const auto function = function_of(input);
            return !function || std::ranges::any_of(problem_->shape().conditions, [&](const Condition& other) {
                return other.linear && std::ranges::any_of(other.inputs, [&](std::size_t read) {
                           return read % problem_->state_count() == problem_->first_state(*function) &&
                                  function_of(read);
                       });
            });
        });
    }

    /// Keeps the rows in echelon form, each with its pivot at the lowest degree possible.
    void add_row(const Condition& condition, std::span<const double> derivatives, double constant) {
        rows_.resize(rows_.size() + columns_ + 1);
        const std::span<double> row = std::span(rows_).last(columns_ + 1);
        row[columns_] = constant;
        for (const std::size_t input : condition.inputs) {
            const auto function = function_of(input);
            if (!function) continue;
            const double x = problem_->shape().condition_points[input / problem_->state_count()];
            for (std::size_t n = 0; n < terms_; ++n) {
                legendre::Series unit;
                const std::span<double> series(unit.data(), n + 1);
                std::ranges::fill(series, 0.0);
                series[n] = 1;
                differentiate(series, input % problem_->state_count() - problem_->first_state(*function));
                row[n * functions_ + *function] +=
                    derivatives[input] *
                    legendre::sum(series, 2 * (x - problem_->left()) / (problem_->right() - problem_->left()) - 1);
            }
        }
        const double size = largest_magnitude(row.first(columns_));
        for (std::size_t earlier = 0; earlier < pivots_.size(); ++earlier) {
            const double* other = &rows_[earlier * (columns_ + 1)];
            const double factor = row[pivots_[earlier]] / other[pivots_[earlier]];
            for (std::size_t j = 0; factor != 0 && j <= columns_; ++j) row[j] -= factor * other[j];
        }
        const auto pivot =
            std::find_if(row.begin(), row.end() - 1, [&](double value) { return std::abs(value) > 1e-4 * size; });
        if (pivot == row.end() - 1 || !all_finite(row)) return rows_.resize(rows_.size() - columns_ - 1);
        pivots_.push_back(static_cast<std::size_t>(pivot - row.begin()));
    }

    [[nodiscard]] std::vector<double> corrected(std::vector<double> c) const {
        for (std::size_t i = pivots_.size(); i-- > 0;) {
            const double* row = &rows_[i * (columns_ + 1)];
            double misfit = row[columns_];
            for (std::size_t j = 0; j < columns_; ++j) misfit += row[j] * c[j];
            c[pivots_[i]] -= misfit / row[pivots_[i]];
        }
        return c;
    }

    const Problem* problem_;
    std::size_t functions_, terms_, columns_;
    std::vector<double> rows_;
    std::vector<std::size_t> pivots_;
};

/// Chebyshev's points, as fractions of an interval.
const std::array<double, 8> fractions = []() noexcept {
    std::array<double, 8> points{};
    for (std::size_t j = 0; j < points.size(); ++j)
        points[j] = (1 - std::cos(std::numbers::pi * (static_cast<double>(j) + 0.5) / 8)) / 2;
    return points;
}();

/// Fits a guess with polynomials, and bisects the intervals on which they miss it.
class GuessFit {
public:
    GuessFit(const Problem& problem, double level) : problem_(&problem), level_(level) {}

    Solution run() {
        std::vector<double> probes(48);
        for (std::size_t i = 0; i < probes.size(); ++i)
            probes[i] = problem_->left() + (problem_->right() - problem_->left()) * (static_cast<double>(i) + 0.5) / 48;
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
                    if (largest_magnitude(fit.series(i, state).last(2)) > 0.01 * size)
                        nodes.push_back(mesh.point(i, 0.5));
                }
                for (std::size_t j = 0; j < probes.size(); ++j) {
                    if (std::abs(z[state * probes.size() + j] - wanted[j]) > 0.02 * size)
                        nodes.push_back(mesh.point(mesh.interval_at(probes[j]), 0.5));
                }
            }
            if (nodes.size() == mesh.nodes().size() || round == 20 || mesh.intervals() > 2000) return fit;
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
                if (own_.empty()) own_ = own_start(*problem_, level_);
                for (std::size_t i = 0; i < x.size(); ++i) row[i] = own_(x[i], function);
            }
            const auto bad = std::ranges::find_if(row, [](double value) { return !std::isfinite(value); });
            if (bad == row.end()) continue;
            throw InputError(fmt::format("the guess for {} is not finite at {} = {:.6g}",
                                         problem_->shape().functions[function].name, problem_->shape().variable,
                                         x[bad - row.begin()]));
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
    double level_;
    Solution own_;
};

}  // namespace

Solution own_start(const Problem& problem, double level) { return ConditionFit(problem).solution(level); }

std::optional<Solution> guessed_start(const Problem& problem, double level) {
    for (std::size_t function = 0; function < problem.function_count(); ++function) {
        if (problem.guess(function, {}, {})) return GuessFit(problem, level).run();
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
