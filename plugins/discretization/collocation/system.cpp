#include "system.hpp"

#include "first_order.hpp"
#include "kernels.hpp"
#include "ordering.hpp"

#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <utility>

namespace collocation {
namespace {

using bvplab::Mesh;
using bvplab::Problem;
using bvplab::Solution;

template <class Type>
using Few = boost::container::small_vector<Type, 16>;

/// At a degenerate point the states at one node do not fix the stage values beside it, so W is singular although the
/// whole system is not. This is added to its diagonal there. The residual is exact, so iterating removes the error.
/// It is about the root of epsilon, which balances that error against the rounding that a near singular W magnifies.
constexpr double degenerate_shift = 1e-7;
/// With fewer, a block is done before another thread wakes.
constexpr std::size_t least_stages_for_a_team = 100;

class System final : public bvplab::DiscreteSystem {
public:
    System(const Problem& problem, const Mesh& mesh, Scheme scheme, std::size_t k, const bvplab::Hints& hints)
        : original_(&problem),
          first_order_(scheme == Scheme::lobatto ? first_order_form(problem) : nullptr),
          problem_(first_order_ ? first_order_.get() : &problem),
          mesh_(mesh),
          matrix_(mesh.intervals(), problem.state_count(), problem.unknown_count(),
                  mesh.nodes_at(problem.shape().condition_points)),
          evaluator_(problem_->evaluator()) {
        describe(Tableau::of(scheme, k), hints.scales);
        if (layout_.stages() >= least_stages_for_a_team) layout_.team = hints.team;
        kernels_ = choose_kernels(layout_);
        blocks_ = (mesh.intervals() + kernels_.lanes - 1) / kernels_.lanes;
        blocks_per_batch_ = std::min(blocks_, std::max<std::size_t>(1, 128 / (k * kernels_.lanes)));
        allocate();
        place_points();
        shift_diagonals(hints.degenerate_points);
        const std::size_t n = layout_.states;
        for (std::size_t i = 0; i < mesh.intervals(); ++i) {
            for (std::size_t state = 0; state < n; ++state)
                matrix_.interval(i)[state * (2 * n + layout_.constants) + n + state] = 1;
        }
    }

    [[nodiscard]] std::size_t size() const override {
        return matrix_.size() + blocks_ * layout_.stages() * kernels_.lanes;
    }
    [[nodiscard]] bvplab::Matrix& matrix() override { return matrix_; }

    /// A stage value is in the units of its function's last state.
    [[nodiscard]] std::size_t quantity(std::size_t entry) const override {
        if (entry >= matrix_.size()) {
            return first_states_[(entry - matrix_.size()) / kernels_.lanes % layout_.stages() / layout_.tableau->k +
                                 1] -
                   1;
        }
        return entry < first_constant() ? entry % layout_.states : layout_.states + entry - first_constant();
    }

    void start(const Solution& guess, std::span<double> u) override {
        std::ranges::copy(guess.unknowns(), u.data() + first_constant());
        const bool has_same_mesh = guess.mesh().nodes().data() == mesh_.nodes().data();
        has_same_mesh ? start_from_series(guess, u) : start_from_samples(guess, u);
        const std::size_t k = layout_.tableau->k;
        const std::size_t lanes = kernels_.lanes;
        for (std::size_t function = 0; function < layout_.functions; ++function) {
            double* const w =
                &u[matrix_.size() + (last() / lanes * layout_.stages() + function * k) * lanes + last() % lanes];
            for (std::size_t j = 0; j < k / 2; ++j) std::swap(w[j * lanes], w[(k - 1 - j) * lanes]);
            for (std::size_t j = 0; j < k; ++j) w[j * lanes] *= -1;
        }
    }

    void residual(std::span<const double> u, std::span<double> r) override { evaluate(u, r, false); }
    void linearize(std::span<const double> u, std::span<double> r) override { evaluate(u, r, true); }

    [[nodiscard]] bvplab::Outcome solve(bvplab::LinearSolver& linear, std::span<const double> r,
                                        std::span<double> x) override {
        const std::size_t first_condition = layout_.intervals * layout_.states;
        kernels_.reduce(layout_, r.data(), x.data(), reduced_);
        std::copy(&r[first_condition], r.data() + matrix_.size(), reduced_ + first_condition);
        bvplab::Outcome outcome = linear.solve({reduced_, matrix_.size()}, x.first(matrix_.size()));
        if (outcome.solved()) kernels_.recover(layout_, x.data());
        return outcome;
    }

    void measure(std::span<const double> v, std::span<double> largest) const override {
        const std::size_t n = layout_.states;
        for (std::size_t state = 0; state < n; ++state) {
            double size = 0;
            for (std::size_t i = state; i < first_constant(); i += n) size = std::max(size, std::abs(v[i]));
            largest[state] = size;
        }
        for (std::size_t i = 0; i < layout_.constants; ++i) largest[n + i] = std::abs(v[first_constant() + i]);
        kernels_.measure(layout_, v.data(), largest.data());
    }

    [[nodiscard]] Solution solution(std::span<const double> u) override {
        const std::size_t terms =
            layout_.tableau->k + std::ranges::max(problem_->shape().functions, {}, &bvplab::Function::order).order;
        std::vector<double> coefficients(layout_.intervals * layout_.states * terms);
        kernels_.series(layout_, u.data(), terms, coefficients.data());
        for (std::size_t state = 0; state < layout_.states; ++state) {
            for (std::size_t n = 1; n < terms; n += 2)
                coefficients[(last() * layout_.states + state) * terms + n] *= -1;
        }
        return {*original_, mesh_, std::move(coefficients), u.subspan(first_constant(), layout_.constants)};
    }

    /// The factors hold the reciprocals of the weighted pivots.
    [[nodiscard]] std::vector<double> eliminated_pivots() const override {
        const std::size_t lanes = kernels_.lanes;
        const std::size_t k = layout_.tableau->k;
        const std::size_t step = (layout_.row_vectors() + 1) * lanes;
        std::vector<double> pivots;
        pivots.reserve(layout_.intervals * layout_.stages());
        for (std::size_t i = 0; i < layout_.intervals; ++i) {
            const double* exchanges = layout_.factors + i / lanes * layout_.factor_vectors() * lanes + i % lanes;
            const double* diagonal = exchanges + layout_.stages() * lanes;
            for (std::size_t stage = 0; stage < layout_.stages(); ++stage) {
                const std::size_t row = place_of(stage / k) * k + stage % k;
                pivots.push_back((exchanges[row * lanes] == 0 ? 1 : -1) /
                                 (diagonal[row * step] * row_weights_[stage / k]));
            }
        }
        return pivots;
    }

private:
    [[nodiscard]] std::size_t last() const { return layout_.intervals - 1; }
    [[nodiscard]] std::size_t first_constant() const { return (layout_.intervals + 1) * layout_.states; }
    [[nodiscard]] std::size_t points_per_block() const { return layout_.tableau->k * kernels_.lanes; }

    [[nodiscard]] std::size_t place_of(std::size_t function) const {
        return places_.empty() ? function : places_[function];
    }

    [[nodiscard]] Few<std::size_t> top_states(std::size_t stride) const {
        Few<std::size_t> offsets;
        for (std::size_t function = 0; function < layout_.functions; ++function)
            offsets.push_back((first_states_[function + 1] - 1) * stride);
        return offsets;
    }

    void describe(const Tableau& tableau, std::span<const double> scales) {
        const std::size_t functions = problem_->function_count();
        for (std::size_t function = 0; function <= functions; ++function)
            first_states_.push_back(problem_->first_state(function));
        for (std::size_t function = 0; function < functions; ++function) {
            row_weights_.push_back(functions == 1 || scales.empty() ? 1 : 1 / scales[first_states_[function + 1] - 1]);
        }
        for (const bvplab::Dependence& entry : problem_->shape().jacobian) {
            const auto next = std::upper_bound(first_states_.begin(), first_states_.end() - 1, entry.quantity);
            couplings_.push_back({entry.equation, entry.quantity,
                                  static_cast<std::size_t>(next - first_states_.begin()) - 1,
                                  entry.quantity < *next ? *next - 1 - entry.quantity : 0});
        }
        layout_ = {&tableau,
                   functions,
                   problem_->state_count(),
                   problem_->unknown_count(),
                   mesh_.intervals(),
                   first_states_.data(),
                   couplings_.data(),
                   couplings_.size(),
                   row_weights_.data()};
        if (layout_.is_large()) {
            places_ = narrow_order(layout_);
            layout_.places = places_.data();
        }
        layout_.band = (reach_of_couplings(layout_, places_) + 1) * tableau.k - 1;
    }

    /// All arrays share one allocation, and each starts on a cache line.
    void allocate() {
        const std::size_t lanes = kernels_.lanes;
        const std::size_t batch = blocks_per_batch_ * points_per_block();
        const std::array<std::pair<double**, std::size_t>, 9> arrays{{
            {&widths_, blocks_ * lanes},
            {&diagonals_, blocks_ * lanes},
            {&layout_.scratch, layout_.members() * layout_.scratch_vectors() * lanes},
            {&z_, layout_.states * batch},
            {&f_, layout_.functions * batch},
            {&jacobian_, couplings_.size() * batch},
            {&condition_values_, matrix_.condition_width()},
            {&reduced_, matrix_.size()},
            {&layout_.factors, blocks_ * layout_.factor_vectors() * lanes},
        }};
        std::size_t total = 8;
        for (const auto& array : arrays) total += array.second + 8;
        storage_.reset(new double[total]);  // NOLINT(modernize-make-unique): it would fill them with zeros
        double* next = storage_.get();
        for (const auto& [array, count] : arrays) {
            *array = next + (8 - reinterpret_cast<std::uintptr_t>(next) / sizeof(double) % 8) % 8;
            next = *array + count;
        }
        layout_.widths = widths_;
        layout_.diagonals = diagonals_;
    }

    void shift_diagonals(std::span<const double> degenerate_points) {
        std::fill_n(diagonals_, blocks_ * kernels_.lanes, 1.0);
        for (const double x : degenerate_points) {
            const std::size_t interval = mesh_.interval_at(x);
            diagonals_[interval] = 1 + degenerate_shift;
            if (interval > 0 && mesh_[interval] == x) diagonals_[interval - 1] = 1 + degenerate_shift;
        }
    }

    /// The points pass through the array of the factors, which is free until the first linearization.
    void place_points() {
        const std::size_t lanes = kernels_.lanes;
        const std::size_t k = layout_.tableau->k;
        const double* nodes = mesh_.nodes().data();
        const double* t = layout_.tableau->points.data();
        for (std::size_t block = 0; block < blocks_; ++block) {
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                const std::size_t i = std::min(block * lanes + lane, layout_.intervals - 1);
                const std::size_t turn = i == last() ? 1 : 0;
                const double h = widths_[block * lanes + lane] = nodes[i + 1 - turn] - nodes[i + turn];
                double* const x = layout_.factors + block * k * lanes + lane;
                for (std::size_t j = 0; j < k; ++j) x[j * lanes] = nodes[i + turn] + t[j] * h;
                if (!first_order_) continue;
                x[turn * (k - 1) * lanes] = mesh_.point(i, 0);
                x[(1 - turn) * (k - 1) * lanes] = mesh_.point(i, 1);
            }
        }
        evaluator_->set_points({layout_.factors, blocks_ * points_per_block()});
    }

    void start_from_series(const Solution& guess, std::span<double> u) {
        const std::size_t terms = guess.series(0, 0).size();
        for (std::size_t i = 0; i < layout_.intervals; ++i) {
            for (std::size_t state = 0; state < layout_.states; ++state) {
                const double* c = guess.series(i, state).data();
                std::array<double, 2> sums{};
                for (std::size_t n = 0; n < terms; ++n) sums[n % 2] += c[n];
                u[i * layout_.states + state] = sums[0] - sums[1];
                u[(i + 1) * layout_.states + state] = sums[0] + sums[1];
            }
        }
        const std::size_t known = layout_.tableau->k + 2;
        kernels_.combine(layout_, layout_.tableau->legendre_slopes.data(), std::min(terms, known), known,
                         guess.series(0, 0).data(), layout_.states * terms, top_states(terms).data(), u.data());
    }

    /// Interpolates each function's last state, so that the stage values agree with its change across the interval.
    void start_from_samples(const Solution& guess, std::span<double> u) {
        const std::size_t k = layout_.tableau->k;
        const std::size_t count = layout_.intervals * k + 1;
        std::vector<double> samples((layout_.states + 1) * count);
        double* const z = &samples[count];
        for (std::size_t i = 0; i < layout_.intervals; ++i) {
            for (std::size_t l = 0; l < k; ++l)
                samples[i * k + l] = mesh_[i] + layout_.tableau->samples[l] * mesh_.width(i);
        }
        samples[count - 1] = mesh_[layout_.intervals];
        guess.states({samples.data(), count}, {z, layout_.states * count});
        for (std::size_t node = 0; node <= layout_.intervals; ++node) {
            for (std::size_t state = 0; state < layout_.states; ++state)
                u[node * layout_.states + state] = z[state * count + node * k];
        }
        kernels_.combine(layout_, layout_.tableau->slopes.data(), k + 1, k + 1, z, k, top_states(count).data(),
                         u.data());
    }

    void evaluate(std::span<const double> u, std::span<double> r, bool with_jacobian) {
        const auto constants = u.subspan(first_constant(), layout_.constants);
        for (std::size_t first = 0; first < blocks_; first += blocks_per_batch_) {
            const Batch batch{first, std::min(blocks_per_batch_, blocks_ - first), z_, f_, jacobian_};
            const std::size_t count = batch.blocks * points_per_block();
            kernels_.expand(layout_, batch, u.data(), r.data());
            evaluator_->evaluate(first * points_per_block(), count, {z_, layout_.states * count}, constants,
                                 {f_, layout_.functions * count},
                                 {jacobian_, with_jacobian ? couplings_.size() * count : 0});
            kernels_.stage_residual(layout_, batch, u.data(), r.data());
            if (with_jacobian) kernels_.condense(layout_, batch, matrix_.interval(0).data());
        }
        for (std::size_t row = 0; with_jacobian && row < layout_.states; ++row) {
            double* const left = &matrix_.interval(last())[row * (2 * layout_.states + layout_.constants)];
            for (std::size_t j = 0; j < layout_.states; ++j)
                left[layout_.states + j] = std::exchange(left[j], j == row ? 1 : 0);
        }
        double* value = condition_values_;
        for (const std::size_t node : matrix_.condition_nodes())
            value = std::copy_n(&u[node * layout_.states], layout_.states, value);
        std::ranges::copy(constants, value);
        problem_->conditions({condition_values_, matrix_.condition_width()},
                             r.subspan(layout_.intervals * layout_.states, layout_.states + layout_.constants),
                             with_jacobian ? matrix_.conditions() : std::span<double>());
    }

    const Problem* original_;
    std::unique_ptr<Problem> first_order_;
    const Problem* problem_;
    Mesh mesh_;
    Kernels kernels_{};
    std::size_t blocks_ = 0, blocks_per_batch_ = 0;
    bvplab::AlmostBlockDiagonalMatrix matrix_;
    std::unique_ptr<bvplab::Evaluator> evaluator_;
    Few<std::size_t> first_states_;
    Few<double> row_weights_;
    Few<Coupling> couplings_;
    std::vector<std::size_t> places_;
    Layout layout_;
    std::unique_ptr<double[]> storage_;  // Not to be initialized
    double *widths_{}, *diagonals_{}, *z_{}, *f_{}, *jacobian_{}, *condition_values_{}, *reduced_{};
};

}  // namespace

std::unique_ptr<bvplab::DiscreteSystem> make_system(const Problem& problem, const Mesh& mesh, Scheme scheme,
                                                    std::size_t k, const bvplab::Hints& hints) {
    return std::make_unique<System>(problem, mesh, scheme, k, hints);
}

}  // namespace collocation
