// Differences for u'' = f(x, u, u'). With the slopes s- and s+ of the intervals beside a node,
//
//     s+ - s- = (h- + h+) / 2 * f(x, u, (h+ s- + h- s+) / (h- + h+)).
//
// Upwinding and fitting weigh the two slopes in f otherwise. The rows of the two ends are the conditions. At a break,
// the row says that the slope is continuous.
#include "end_slope.hpp"
#include "schemes.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace fd {
namespace {

using bvplab::Mesh;
using bvplab::Problem;

/// The conditions that read the given condition point and no other.
std::vector<std::size_t> conditions_at(const Problem& problem, std::size_t point) {
    std::vector<std::size_t> found;
    const auto& conditions = problem.shape().conditions;
    for (std::size_t i = 0; i < conditions.size(); ++i) {
        const auto is_there = [&](std::size_t input) { return input / problem.state_count() == point; };
        if (!conditions[i].inputs.empty() && std::ranges::all_of(conditions[i].inputs, is_there)) found.push_back(i);
    }
    return found;
}

/// Each of four maxima waits only on itself.
double largest_of_every(std::size_t stride, std::span<const double> v) {
    std::array<double, 4> largest{};
    std::size_t i = 0;
    for (; i + 3 * stride < v.size(); i += 4 * stride) {
        for (std::size_t j = 0; j < 4; ++j) largest[j] = std::max(largest[j], std::abs(v[i + j * stride]));
    }
    for (; i < v.size(); i += stride) largest[0] = std::max(largest[0], std::abs(v[i]));
    return std::ranges::max(largest);
}

class ThreePoint final : public bvplab::DiscreteSystem {
public:
    ThreePoint(const Problem& problem, const Mesh& mesh, const ThreePointRule& rule)
        : problem_(&problem),
          mesh_(mesh),
          n_(problem.function_count()),
          last_(mesh.intervals()),
          rule_(rule),
          per_width_(last_),
          samples_(problem, mesh.nodes()),
          matrix_(last_ + 1, n_),
          end_conditions_{conditions_at(problem, 0), conditions_at(problem, 1)},
          condition_values_(4 * n_),
          g_(2 * n_),
          g_jacobian_(8 * n_ * n_) {
        for (std::size_t i = 0; i < last_; ++i) per_width_[i] = 1 / mesh.width(i);
        for (const std::size_t node : mesh.breaks()) {
            if (node > 0) sides_.emplace_back(problem, mesh.point(node - 1, 1), -mesh.width(node - 1));
            if (node < last_) sides_.emplace_back(problem, mesh.point(node, 0), mesh.width(node));
        }
        for (const bvplab::Condition& condition : problem.shape().conditions) {
            for (const std::size_t input : condition.inputs) end_needs_slope_.at(input / (2 * n_)) |= input % 2 == 1;
        }
    }

    [[nodiscard]] std::size_t size() const override { return matrix_.size(); }
    [[nodiscard]] bvplab::Matrix& matrix() override { return has_moving_fit() ? DiscreteSystem::matrix() : matrix_; }
    [[nodiscard]] std::vector<std::size_t> depends_on(std::size_t row) const override {
        const std::size_t first = row < n_ ? 0 : (row / n_ - 1) * n_;
        std::vector<std::size_t> entries(std::min(size(), (row / n_ + 2) * n_) - first);
        std::iota(entries.begin(), entries.end(), first);
        return entries;
    }
    [[nodiscard]] std::size_t quantity(std::size_t entry) const override { return 2 * (entry % n_); }

    void measure(std::span<const double> v, std::span<double> largest) const override {
        for (std::size_t function = 0; function < n_; ++function) {
            largest[2 * function] = largest_of_every(n_, v.subspan(function));
            largest[2 * function + 1] = 0;
        }
    }

    void start(const bvplab::Solution& guess, std::span<double> u) override {
        guess.states(mesh_.nodes(), samples_.states());
        for (std::size_t function = 0; function < n_; ++function) {
            for (std::size_t node = 0; node <= last_; ++node) u[node * n_ + function] = samples_.z(2 * function, node);
        }
    }

    void residual(std::span<const double> u, std::span<double> r) override {
        sample(u);
        samples_.evaluate();
        fill_residual(u, r, false);
    }

    void linearize(std::span<const double> u, std::span<double> r) override {
        if (has_moving_fit()) return DiscreteSystem::linearize(u, r);
        sample(u);
        samples_.evaluate_with_jacobian();
        differentiate_inner_rows();
        fill_residual(u, r, true);
    }

    [[nodiscard]] bvplab::Solution solution(std::span<const double> u) override {
        if (rule_.is_broken_line) return bvplab::Solution::from_elements(*problem_, mesh_, u);
        // Central slopes are the more accurate ones, whatever the equations take.
        std::vector<double> shares = std::exchange(shares_, {});
        sample_with_shares(u);
        shares_ = std::move(shares);
        for (std::size_t i = 0; i < mesh_.breaks().size(); ++i) {
            const std::size_t node = mesh_.breaks()[i];
            const std::size_t neighbour = node < last_ ? node + 1 : node - 1;
            EndSlope& side = sides_[std::min(2 * i, sides_.size() - 1)];
            const bool is_end = node == 0 || node == last_;
            side.update(&u[node * n_], &u[neighbour * n_],
                        is_end && rule_.is_one_sided && end_needs_slope_.at(node == 0 ? 0 : 1));
            if (!side.v.allFinite()) side.update(&u[node * n_], &u[neighbour * n_], true);
            for (std::size_t j = 0; j < n_; ++j) samples_.z(2 * j + 1, node) = side.v[static_cast<Eigen::Index>(j)];
        }
        std::vector<double> states(2 * u.size());
        for (std::size_t node = 0; node <= last_; ++node) {
            for (std::size_t state = 0; state < 2 * n_; ++state)
                states[node * 2 * n_ + state] = samples_.z(state, node);
        }
        return bvplab::Solution::from_nodes(*problem_, mesh_, states, 4);
    }

    [[nodiscard]] bool has_node_equations() const override {
        return n_ == 1 && (rule_.convection == Convection::central || has_fixed_drift());
    }

    [[nodiscard]] NodeEquation node_equation(std::size_t node, std::span<const double> u) override {
        const auto breaks = mesh_.breaks();
        const auto* place = std::lower_bound(breaks.data(), breaks.data() + breaks.size(), node);
        NodeEquation equation;
        if (*place == node) {
            fill_break_row(static_cast<std::size_t>(place - breaks.data()), u, &equation.residual, true);
            equation.derivative = matrix_.diagonal(node)[0];
            return equation;
        }
        const double x = mesh_[node];
        if (!single_) single_.emplace(*problem_, std::span(&x, 1));
        single_->move_to({&x, 1});
        if (rule_.convection != Convection::central && shares_.empty()) sample(u);
        const SlopeWeights weights = weights_at(node, 0);
        single_->z(0, 0) = u[node];
        single_->z(1, 0) = weights.slope(&u[node], 1);
        single_->evaluate_with_jacobian();
        equation = {change_of_slope(node, &u[node]) - half_sum(node) * single_->f(0, 0),
                    -per_width_[node - 1] - per_width_[node]};
        for (std::size_t e = 0; e < problem_->shape().jacobian.size(); ++e) {
            const double weight = problem_->shape().jacobian[e].quantity == 0 ? 1 : weights.left - weights.right;
            equation.derivative -= half_sum(node) * weight * single_->jacobian(e, 0);
        }
        return equation;
    }

private:
    struct SlopeWeights {
        double left, right;

        [[nodiscard]] double slope(const double* u, std::size_t stride) const {
            return left * (*u - *(u - stride)) + right * (u[stride] - *u);
        }
    };

    [[nodiscard]] SlopeWeights weights_at(std::size_t node, std::size_t function) const {
        if (!shares_.empty()) {
            const double share = shares_[node * n_ + function];
            return {share * per_width_[node - 1], (1 - share) * per_width_[node]};
        }
        const double per_sum = 0.5 / half_sum(node);
        if (rule_.has_plain_quotient) return {per_sum, per_sum};
        return {mesh_.width(node) * per_sum * per_width_[node - 1], mesh_.width(node - 1) * per_sum * per_width_[node]};
    }

    [[nodiscard]] double half_sum(std::size_t node) const { return (mesh_[node + 1] - mesh_[node - 1]) / 2; }
    [[nodiscard]] double change_of_slope(std::size_t node, const double* u) const {
        return per_width_[node] * (u[n_] - *u) - per_width_[node - 1] * (*u - *(u - n_));
    }

    [[nodiscard]] bool has_fixed_drift() const { return problem_->shape().linear; }
    /// Its Jacobian would need the second derivatives of f, so it is taken by differences.
    [[nodiscard]] bool has_moving_fit() const { return rule_.convection == Convection::fitted && !has_fixed_drift(); }

    void sample(std::span<const double> u) {
        if (rule_.convection != Convection::central && (shares_.empty() || !has_fixed_drift())) find_shares(u);
        const auto is_slope = [](const bvplab::Dependence& entry) { return entry.quantity % 2 == 1; };
        std::ranges::any_of(problem_->shape().jacobian, is_slope) ? sample_with_shares(u) : sample_values(u);
    }

    void sample_values(std::span<const double> u) {
        for (std::size_t j = 0; j < n_; ++j) {
            double* const values = &samples_.z(2 * j, 0);
            for (std::size_t node = 0; node <= last_; ++node) values[node] = u[node * n_ + j];
        }
    }

    void sample_with_shares(std::span<const double> u) {
        sample_values(u);
        for (std::size_t j = 0; j < n_; ++j) {
            double* const slopes = &samples_.z(2 * j + 1, 0);
            for (std::size_t node = 1; node < last_; ++node)
                slopes[node] = weights_at(node, j).slope(&u[node * n_ + j], n_);
        }
    }

    /// Each function goes by the drift in its own equation, at the central slopes.
    void find_shares(std::span<const double> u) {
        shares_.clear();
        sample_with_shares(u);
        samples_.evaluate_with_jacobian();
        std::vector<double> drifts(u.size());
        const auto& entries = problem_->shape().jacobian;
        for (std::size_t e = 0; e < entries.size(); ++e) {
            if (entries[e].quantity != 2 * entries[e].equation + 1) continue;
            for (std::size_t node = 1; node < last_; ++node)
                drifts[node * n_ + entries[e].equation] = samples_.jacobian(e, node);
        }
        shares_.resize(u.size());
        for (std::size_t i = n_; i < last_ * n_; ++i)
            shares_[i] = share_of_left(rule_.convection, drifts[i], mesh_.width(i / n_ - 1), mesh_.width(i / n_));
    }

    void differentiate_inner_rows() {
        const std::size_t area = n_ * n_;
        double* const blocks = matrix_.lower(0).data();
        if (n_ > 1) std::fill(blocks + 3 * area, blocks + 3 * area * last_, 0.0);
        for (std::size_t j = 0; j < n_; ++j) {
            for (std::size_t node = 1; node < last_; ++node) {
                double* const lower = blocks + 3 * area * node + j * n_ + j;
                lower[0] = per_width_[node - 1];
                lower[area] = -per_width_[node - 1] - per_width_[node];
                lower[2 * area] = per_width_[node];
            }
        }
        const auto& entries = problem_->shape().jacobian;
        for (std::size_t e = 0; e < entries.size(); ++e) {
            const auto [equation, quantity] = entries[e];
            for (std::size_t node = 1; node < last_; ++node) {
                double* const lower = blocks + 3 * area * node + equation * n_ + quantity / 2;
                const double term = -half_sum(node) * samples_.jacobian(e, node);
                if (quantity % 2 == 0) {
                    lower[area] += term;
                    continue;
                }
                const SlopeWeights weights = weights_at(node, quantity / 2);
                lower[0] -= term * weights.left;
                lower[area] += term * (weights.left - weights.right);
                lower[2 * area] += term * weights.right;
            }
        }
    }

    void fill_residual(std::span<const double> u, std::span<double> r, bool with_jacobian) {
        for (std::size_t j = 0; j < n_; ++j) {
            for (std::size_t node = 1; node < last_; ++node)
                r[node * n_ + j] = change_of_slope(node, &u[node * n_ + j]) - half_sum(node) * samples_.f(j, node);
        }
        for (std::size_t i = 0; i < mesh_.breaks().size(); ++i)
            fill_break_row(i, u, &r[mesh_.breaks()[i] * n_], with_jacobian);
    }

    using Block = Eigen::Map<Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>>;
    [[nodiscard]] Block block(std::span<double> values) const {
        return {values.data(), static_cast<Eigen::Index>(n_), static_cast<Eigen::Index>(n_)};
    }

    void fill_break_row(std::size_t index, std::span<const double> u, double* r, bool with_jacobian) {
        const std::size_t node = mesh_.breaks()[index];
        if (node == 0 || node == last_) return fill_end_row(node == 0 ? 0 : 1, u, r, with_jacobian);
        EndSlope& left = sides_[2 * index - 1];
        EndSlope& right = sides_[2 * index];
        left.update(&u[node * n_], &u[(node - 1) * n_], false);
        right.update(&u[node * n_], &u[(node + 1) * n_], false);
        Eigen::VectorXd::Map(r, left.v.size()) = right.v - left.v;
        if (!with_jacobian) return;
        block(matrix_.lower(node)) = -left.by_neighbour;
        block(matrix_.diagonal(node)) = right.by_node - left.by_node;
        block(matrix_.upper(node)) = right.by_neighbour;
    }

    void fill_end_row(std::size_t end, std::span<const double> u, double* r, bool with_jacobian) {
        const std::size_t node = end * last_;
        EndSlope& side = end == 0 ? sides_.front() : sides_.back();
        side.update(&u[node * n_], &u[(end == 0 ? 1 : last_ - 1) * n_],
                    rule_.is_one_sided || !end_needs_slope_.at(end));
        for (std::size_t j = 0; j < n_; ++j) {
            condition_values_[2 * (end * n_ + j)] = u[node * n_ + j];
            condition_values_[2 * (end * n_ + j) + 1] = side.v[static_cast<Eigen::Index>(j)];
        }
        problem_->conditions(condition_values_, g_, with_jacobian ? g_jacobian_ : std::span<double>());
        Block diagonal = block(matrix_.diagonal(node));
        Block beside = block(end == 0 ? matrix_.upper(node) : matrix_.lower(node));
        for (Eigen::Index row = 0; row < diagonal.rows(); ++row) {
            const std::size_t condition = end_conditions_.at(end)[row];
            r[row] = g_[condition];
            if (!with_jacobian) continue;
            const double* derivatives = &g_jacobian_[(condition * 2 + end) * 2 * n_];
            diagonal.row(row).setZero();
            beside.row(row).setZero();
            for (Eigen::Index j = 0; j < diagonal.cols(); ++j) {
                diagonal(row, j) += derivatives[2 * j];
                diagonal.row(row) += derivatives[2 * j + 1] * side.by_node.row(j);
                beside.row(row) += derivatives[2 * j + 1] * side.by_neighbour.row(j);
            }
        }
    }

    const Problem* problem_;
    Mesh mesh_;
    std::size_t n_, last_;
    ThreePointRule rule_;
    std::vector<double> per_width_;
    bvplab::Samples samples_;
    std::optional<bvplab::Samples> single_;
    bvplab::BlockTridiagonalMatrix matrix_;
    std::vector<EndSlope> sides_;  ///< Of each break in turn, the left and then the right.
    std::array<std::vector<std::size_t>, 2> end_conditions_;
    std::array<bool, 2> end_needs_slope_{};
    std::vector<double> condition_values_, g_, g_jacobian_;
    std::vector<double> shares_;  ///< share_of_left() for each entry. Empty for central differences.
};

}  // namespace

bool fits_three_points(const Problem& problem) {
    const bvplab::ProblemShape& shape = problem.shape();
    const std::size_t n = problem.function_count();
    return std::ranges::all_of(shape.functions, [](const bvplab::Function& function) { return function.order == 2; }) &&
           shape.unknowns.empty() && shape.condition_points == std::vector{problem.left(), problem.right()} &&
           conditions_at(problem, 0).size() == n && conditions_at(problem, 1).size() == n &&
           !problem.has_singular_end();
}

std::unique_ptr<bvplab::DiscreteSystem> three_point_system(const Problem& problem, const Mesh& mesh,
                                                           const ThreePointRule& rule) {
    return std::make_unique<ThreePoint>(problem, mesh, rule);
}

}  // namespace fd
