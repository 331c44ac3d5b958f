#include "systems.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace shooting {
namespace {

using bvplab::Problem;

/// The initial states as z = base + directions * (missing values), by Gauss-Jordan elimination.
struct InitialValues {
    std::vector<std::size_t> missing;          ///< The states that are unknowns.
    std::vector<std::size_t> open_conditions;  ///< Those that the elimination does not meet.
    std::vector<double> columns;               ///< base, then each direction.

    InitialValues(const Problem& problem, std::span<const double> scales) {
        const std::size_t n = problem.state_count();
        const std::size_t width = problem.condition_input_count();
        const auto& conditions = problem.shape().conditions;
        std::vector<double> g(conditions.size());
        std::vector<double> jacobian(g.size() * width);
        problem.conditions(std::vector<double>(width), g, jacobian);

        const bool starts_left =
            !problem.shape().condition_points.empty() && problem.shape().condition_points[0] == problem.left();
        std::vector<std::vector<double>> rows(n);  // By pivot: n coefficients and the constant term.
        for (std::size_t i = 0; i < conditions.size(); ++i) {
            std::vector<double> row(&jacobian[i * width], &jacobian[i * width] + std::min(n, width));
            row.push_back(g[i]);
            const bool is_initial =
                starts_left && conditions[i].linear &&
                std::ranges::all_of(conditions[i].inputs, [&](std::size_t input) { return input < n; });
            // An initial value problem keeps one unknown, so that there is a system to solve.
            const bool is_last_left = i + 1 == conditions.size() && open_conditions.empty();
            if (!is_initial || is_last_left || !eliminate(rows, row, scales)) open_conditions.push_back(i);
        }
        for (std::size_t state = 0; state < n; ++state) {
            if (rows[state].empty()) missing.push_back(state);
        }
        columns.resize((1 + missing.size()) * n);
        for (std::size_t state = 0; state < n; ++state) {
            columns[state] = rows[state].empty() ? 0 : -rows[state][n];
            for (std::size_t j = 0; j < missing.size(); ++j) {
                columns[(j + 1) * n + state] = !rows[state].empty()  ? -rows[state][missing[j]]
                                               : state == missing[j] ? 1
                                                                     : 0;
            }
        }
    }

    static bool eliminate(std::vector<std::vector<double>>& rows, std::vector<double> row,
                          std::span<const double> scales) {
        const auto subtract = [](std::vector<double>& from, const std::vector<double>& other, std::size_t pivot) {
            if (from.empty() || other.empty()) return;
            const double factor = from[pivot];
            for (std::size_t j = 0; j < from.size(); ++j) from[j] -= factor * other[j];
        };
        const auto weight = [&](std::size_t j) { return std::abs(row[j]) * scales[j]; };
        double size = 0;
        for (std::size_t j = 0; j < rows.size(); ++j) size = std::max(size, weight(j));
        for (std::size_t j = 0; j < rows.size(); ++j) subtract(row, rows[j], j);
        std::size_t pivot = 0;
        for (std::size_t j = 0; j < rows.size(); ++j) pivot = weight(j) > weight(pivot) ? j : pivot;
        if (!(weight(pivot) > 1e-10 * size)) return false;
        const double divisor = row[pivot];
        for (double& value : row) value /= divisor;
        for (std::vector<double>& earlier : rows) subtract(earlier, row, pivot);
        rows[pivot] = std::move(row);
        return true;
    }
};

class SingleShooting final : public bvplab::DiscreteSystem {
public:
    SingleShooting(const Problem& problem, const bvplab::Mesh& mesh, Method method, const bvplab::Hints& hints)
        : problem_(&problem),
          mesh_(mesh),
          n_(problem.state_count()),
          initial_(problem, hints.scales),
          trajectory_(problem, mesh, method, hints),
          matrix_(initial_.open_conditions.size()),
          values_(problem.condition_input_count()),
          g_(problem.quantity_count()),
          g_jacobian_(g_.size() * values_.size()),
          sensitivities_(matrix_.size() * values_.size()),
          growth_(matrix_.size() * n_) {}

    [[nodiscard]] std::size_t size() const override { return matrix_.size(); }
    [[nodiscard]] bvplab::Matrix& matrix() override { return matrix_; }
    [[nodiscard]] std::size_t quantity(std::size_t entry) const override {
        return entry < initial_.missing.size() ? initial_.missing[entry] : n_ + entry - initial_.missing.size();
    }

    /// A change of an initial value counts with its largest effect along the interval.
    void measure(std::span<const double> v, std::span<double> largest) const override {
        DiscreteSystem::measure(v, largest);
        for (std::size_t i = 0; i < growth_.size(); ++i)
            largest[i % n_] = std::max(largest[i % n_], growth_[i] * std::abs(v[i / n_]));
    }

    void start(const bvplab::Solution& guess, std::span<double> u) override {
        std::vector<double> z(n_);
        guess.states(mesh_.nodes().first(1), z);
        for (std::size_t j = 0; j < initial_.missing.size(); ++j) u[j] = z[initial_.missing[j]];
        std::ranges::copy(guess.unknowns(), u.data() + initial_.missing.size());
    }

    void residual(std::span<const double> u, std::span<double> r) override { shoot(u, r, 0); }

    void linearize(std::span<const double> u, std::span<double> r) override {
        std::ranges::fill(growth_, 0.0);
        shoot(u, r, size());
        const std::size_t width = values_.size();
        for (std::size_t i = 1; i <= problem_->unknown_count(); ++i)
            sensitivities_[(size() - i) * width + width - i] = 1;
        for (std::size_t row = 0; row < size(); ++row) {
            const std::size_t condition = initial_.open_conditions[row];
            for (std::size_t column = 0; column < size(); ++column) {
                matrix_(row, column) = 0;
                for (const std::size_t input : problem_->shape().conditions[condition].inputs) {
                    matrix_(row, column) +=
                        g_jacobian_[condition * width + input] * sensitivities_[column * width + input];
                }
            }
        }
    }

    [[nodiscard]] bvplab::Solution solution(std::span<const double> u) override {
        set_initial_state(u, 0);
        return trajectory_.solution(std::array<std::size_t, 1>{0}, state_, u.subspan(initial_.missing.size()));
    }

private:
    void set_initial_state(std::span<const double> u, std::size_t columns) {
        state_ = initial_.columns;
        for (std::size_t j = 0; j < initial_.missing.size(); ++j) {
            for (std::size_t state = 0; state < n_; ++state)
                state_[state] += u[j] * initial_.columns[(j + 1) * n_ + state];
        }
        state_.resize((1 + columns) * n_);
    }

    void shoot(std::span<const double> u, std::span<double> r, std::size_t columns) {
        const auto constants = u.subspan(initial_.missing.size());
        const std::vector<double>& points = problem_->shape().condition_points;
        set_initial_state(u, columns);
        trajectory_.set_constants(constants);
        for (std::size_t node = 0, point = 0; node <= mesh_.intervals(); ++node) {
            if (node > 0) trajectory_.cross(node - 1, state_);
            for (std::size_t i = 0; i < columns * n_; ++i) growth_[i] = std::max(growth_[i], std::abs(state_[n_ + i]));
            if (point == points.size() || points[point] != mesh_[node]) continue;
            std::copy_n(state_.data(), n_, &values_[point * n_]);
            for (std::size_t j = 0; j < columns; ++j)
                std::copy_n(&state_[(j + 1) * n_], n_, &sensitivities_[j * values_.size() + point * n_]);
            ++point;
        }
        std::ranges::copy(constants, values_.data() + points.size() * n_);
        problem_->conditions(values_, g_, columns > 0 ? g_jacobian_ : std::span<double>());
        const bool is_finite =
            std::all_of(state_.data(), state_.data() + n_, [](double value) { return std::isfinite(value); });
        for (std::size_t row = 0; row < size(); ++row) r[row] = is_finite ? g_[initial_.open_conditions[row]] : NAN;
    }

    const Problem* problem_;
    bvplab::Mesh mesh_;
    std::size_t n_;
    InitialValues initial_;
    Trajectory trajectory_;
    bvplab::DenseMatrix matrix_;
    std::vector<double> values_, g_, g_jacobian_;
    std::vector<double> sensitivities_;  ///< [unknown][input of the conditions]
    std::vector<double> growth_;         ///< [unknown][state]
    Trajectory::State state_;
};

}  // namespace

std::unique_ptr<bvplab::DiscreteSystem> single_shooting(const Problem& problem, const bvplab::Mesh& mesh, Method method,
                                                        const bvplab::Hints& hints) {
    return std::make_unique<SingleShooting>(problem, mesh, method, hints);
}

}  // namespace shooting
