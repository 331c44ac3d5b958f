#include "analysis/condition_fit.hpp"

#include "analysis/conditions.hpp"
#include "core/legendre.hpp"

namespace bvplab {
namespace {

/// A coefficient this much smaller than the largest of its condition would make the fit wild.
constexpr double least_pivot = 1e-4;

/// The linear conditions as equations for Legendre coefficients on the whole interval, indexed [degree][function].
class ConditionFit {
public:
    explicit ConditionFit(const Problem& problem)
        : problem_(&problem),
          functions_(problem.function_count()),
          terms_(std::max<std::size_t>(3, std::ranges::max(problem.shape().functions, {}, &Function::order).order + 1)),
          columns_(terms_ * functions_) {
        const auto& conditions = problem.shape().conditions;
        const ConditionValues at_zero(problem, starting_unknowns(problem));
        // Slopes alone say nothing of a function's level, and a steep one would throw the fit far out.
        Few<char> has_level(functions_);
        for (std::size_t i = 0; i < conditions.size(); ++i) {
            for (const Reading& reading : readings_of(problem, i)) {
                if (conditions[i].linear && reading.is_state() && reading.derivative == 0)
                    has_level[reading.function] = 1;
            }
        }
        const auto is_anchored = [&](const Reading& read) { return !read.is_state() || has_level[read.function] != 0; };
        rows_.reserve(conditions.size() * (columns_ + 1));
        for (std::size_t i = 0; i < conditions.size(); ++i) {
            const auto readings = readings_of(problem, i);
            if (conditions[i].linear && std::all_of(readings.begin(), readings.end(), is_anchored))
                add_row(i, readings, at_zero);
        }
    }

    [[nodiscard]] Solution solution(double height) const {
        std::vector<double> c = corrected(std::vector<double>(columns_));
        if (height != 0) {
            // 1 + (1 - t^2) = 5/3 P0 - 2/3 P2
            const double largest = largest_magnitude(c);
            std::vector<double> bump(columns_);
            for (std::size_t function = 0; function < functions_; ++function) {
                const double own = std::max(std::abs(c[function]), std::abs(c[functions_ + function]));
                const double size = height * (own > 0 ? own : largest > 0 ? largest : 1);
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
        for (std::size_t d = 0; d < times; ++d) legendre::differentiate(series, 2 / length_of(*problem_));
    }

    /// Keeps the rows in echelon form, each with its pivot at the lowest degree possible.
    void add_row(std::size_t condition, std::span<const Reading> readings, const ConditionValues& at_zero) {
        rows_.resize(rows_.size() + columns_ + 1);
        const std::span<double> row = std::span(rows_).last(columns_ + 1);
        row[columns_] = at_zero.value(condition);
        for (const Reading& reading : readings) {
            for (std::size_t n = 0; n < terms_ && reading.is_state(); ++n) {
                legendre::Series unit(n + 1);
                const std::span<double> series = unit.terms();
                std::ranges::fill(series, 0.0);
                series[n] = 1;
                differentiate(series, reading.derivative);
                row[n * functions_ + reading.function] +=
                    at_zero.derivative(condition, reading) *
                    legendre::sum(series, 2 * (reading.x - problem_->left()) / length_of(*problem_) - 1);
            }
        }
        const double size = largest_magnitude(row.first(columns_));
        for (std::size_t earlier = 0; earlier < pivots_.size(); ++earlier) {
            const double* other = &rows_[earlier * (columns_ + 1)];
            const double factor = row[pivots_[earlier]] / other[pivots_[earlier]];
            for (std::size_t j = 0; factor != 0 && j <= columns_; ++j) row[j] -= factor * other[j];
        }
        const auto pivot = std::find_if(row.begin(), row.end() - 1,
                                        [&](double value) { return std::abs(value) > least_pivot * size; });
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

}  // namespace

Solution fit_to_conditions(const Problem& problem, double height) { return ConditionFit(problem).solution(height); }

std::vector<double> starting_unknowns(const Problem& problem) {
    std::vector<double> unknowns;
    for (const Unknown& unknown : problem.shape().unknowns) unknowns.push_back(unknown.start);
    return unknowns;
}

}  // namespace bvplab
