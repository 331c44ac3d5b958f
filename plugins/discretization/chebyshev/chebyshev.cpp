// One polynomial per function between breakpoints, which meets the equations at Chebyshev points. A piece with N
// intervals has degree N. With m the lowest order, the points are the N + 1 - m inner extrema of T[N+2-m], which for
// second-order equations are the inner nodes.
#include "basis.hpp"

#include <bvplab/plugin.hpp>

#include <algorithm>

namespace chebyshev {
namespace {

using bvplab::Mesh;
using bvplab::Problem;
using bvplab::Solution;
using Eigen::Index;

/// Between two nodes the highest term is half a wave, which a polynomial of this degree follows to rounding.
constexpr std::size_t degree_between_nodes = 16;

struct Piece {
    Piece(const Problem& problem, std::size_t intervals, std::vector<double> points, std::size_t first)
        : degree(intervals),
          x(std::move(points)),
          basis(problem, x, x.front(), x.back(), x.size() - 1, first),
          samples(problem, std::span(x).subspan(1, x.size() - 2)) {}

    std::size_t degree;
    std::vector<double> x;  ///< The two ends, and between them the points at which the equations are met.
    Basis basis;
    bvplab::Samples samples;
};

/// The rows are the equations of each piece, its continuity with the piece before, and last the conditions.
class System final : public bvplab::DiscreteSystem {
public:
    System(const Problem& problem, const Mesh& mesh) : problem_(&problem) {
        const std::vector<bvplab::Function>& functions = problem.shape().functions;
        const std::size_t lowest = std::ranges::min(functions, {}, &bvplab::Function::order).order;
        for (std::size_t function = 0; function < functions.size(); ++function)
            function_of_.insert(function_of_.end(), functions[function].order, function);
        const auto breaks = mesh.breaks();
        for (std::size_t i = 0; i + 1 < breaks.size(); ++i) {
            const std::size_t degree = breaks[i + 1] - breaks[i];
            const std::size_t terms = std::max(degree, lowest) + 2 - lowest;
            pieces_.emplace_back(problem, degree, extrema(terms, mesh[breaks[i]], mesh[breaks[i + 1]]),
                                 quantities_.size());
            for (std::size_t state = 0; state < problem.state_count(); ++state)
                quantities_.insert(quantities_.end(), is_highest(state) ? terms : 1, state);
        }
        for (std::size_t i = problem.state_count(); i < problem.quantity_count(); ++i) quantities_.push_back(i);
        matrix_.emplace(size());
    }

    [[nodiscard]] std::size_t size() const override { return quantities_.size(); }
    [[nodiscard]] bvplab::Matrix& matrix() override { return *matrix_; }
    [[nodiscard]] std::size_t quantity(std::size_t entry) const override { return quantities_[entry]; }

    void measure(std::span<const double> v, std::span<double> largest) const override {
        DiscreteSystem::measure(v, largest);
        auto of_states = Eigen::VectorXd::Map(largest.data(), std::ssize(function_of_));
        for (const Piece& piece : pieces_)
            of_states = of_states.cwiseMax(piece.basis.states(v).cwiseAbs().rowwise().maxCoeff());
    }

    void start(const Solution& guess, std::span<double> u) override {
        double* next = u.data();
        for (const Piece& piece : pieces_) {
            const std::vector<double> fractions = extrema(piece.x.size() - 1, 0, 1);
            std::vector<double> z(fractions.size() * function_of_.size());
            for (std::size_t j = 0; j < fractions.size(); ++j)
                guess.states({&piece.x[j], 1}, std::span(z).subspan(j * function_of_.size(), function_of_.size()));
            const Solution whole = Solution::from_samples(*problem_, Mesh({piece.x.front(), piece.x.back()}), fractions,
                                                          z, guess.unknowns());
            for (std::size_t state = 0; state < function_of_.size(); ++state)
                next = std::copy_n(whole.series(0, state).data(), is_highest(state) ? piece.x.size() - 1 : 1, next);
        }
        std::ranges::copy(guess.unknowns(), next);
    }

    void residual(std::span<const double> u, std::span<double> r) override { assemble(u, r, false); }

    void linearize(std::span<const double> u, std::span<double> r) override {
        std::fill_n(&(*matrix_)(0, 0), size() * size(), 0.0);
        assemble(u, r, true);
    }

    /// The polynomials are cut at the nodes, so that the solution's mesh shows them.
    [[nodiscard]] Solution solution(std::span<const double> u) override {
        std::vector<double> nodes{problem_->left()};
        std::vector<double> z;
        for (const Piece& piece : pieces_) {
            const std::vector<double> own = extrema(piece.degree, piece.x.front(), piece.x.back());
            nodes.insert(nodes.end(), own.begin() + 1, own.end());
            for (std::size_t i = 0; i < piece.degree; ++i) {
                const Basis basis(*problem_, extrema(degree_between_nodes, own[i], own[i + 1]), own.front(), own.back(),
                                  piece.x.size() - 1, piece.basis.offset(0));
                const Eigen::MatrixXd states = basis.states(u);
                z.insert(z.end(), states.data(), states.data() + states.size());
            }
        }
        std::vector<double> breaks;
        for (const Piece& piece : pieces_) breaks.push_back(piece.x.back());
        return Solution::from_samples(*problem_, Mesh(nodes, breaks), extrema(degree_between_nodes, 0, 1), z,
                                      unknowns_in(u));
    }

private:
    [[nodiscard]] bool is_highest(std::size_t state) const {
        return state + 1 == problem_->first_state(function_of_[state] + 1);
    }
    [[nodiscard]] std::span<const double> unknowns_in(std::span<const double> u) const {
        return u.last(problem_->unknown_count());
    }

    /// Adds `factor` times the dependence of a derivative at one of a piece's points to a row of the Jacobian.
    void add(std::size_t row, double factor, const Piece& piece, std::size_t function, std::size_t derivative,
             std::size_t point) {
        const auto by_number = piece.basis.matrix(function, derivative).row(static_cast<Index>(point));
        Eigen::RowVectorXd::Map(&(*matrix_)(row, piece.basis.offset(function)), by_number.size()) += factor * by_number;
    }

    void add_quantity(std::size_t row, double factor, const Piece& piece, std::size_t quantity, std::size_t point) {
        if (quantity >= function_of_.size()) {
            (*matrix_)(row, size() - problem_->quantity_count() + quantity) += factor;
        } else {
            add(row, factor, piece, function_of_[quantity], quantity - problem_->first_state(function_of_[quantity]),
                point);
        }
    }

    void assemble(std::span<const double> u, std::span<double> r, bool with_jacobian) {
        std::size_t row = 0;
        std::vector<Eigen::MatrixXd> states;
        for (std::size_t i = 0; i < pieces_.size(); ++i) {
            states.push_back(pieces_[i].basis.states(u));
            row = add_equations(row, pieces_[i], states[i], u, r, with_jacobian);
            for (std::size_t state = 0; i > 0 && state < function_of_.size(); ++state, ++row) {
                r[row] = states[i](static_cast<Index>(state), 0) -
                         states[i - 1](static_cast<Index>(state), states[i - 1].cols() - 1);
                if (!with_jacobian) continue;
                add_quantity(row, 1, pieces_[i], state, 0);
                add_quantity(row, -1, pieces_[i - 1], state, pieces_[i - 1].x.size() - 1);
            }
        }
        add_conditions(row, states, u, r, with_jacobian);
    }

    std::size_t add_equations(std::size_t row, Piece& piece, const Eigen::MatrixXd& states, std::span<const double> u,
                              std::span<double> r, bool with_jacobian) {
        bvplab::Samples& samples = piece.samples;
        const std::size_t points = samples.size();
        Eigen::MatrixXd::Map(samples.states().data(), states.cols() - 2, states.rows()) =
            states.middleCols(1, states.cols() - 2).transpose();
        with_jacobian ? samples.evaluate_with_jacobian(unknowns_in(u)) : samples.evaluate(unknowns_in(u));
        for (std::size_t function = 0; function < problem_->function_count(); ++function) {
            const std::size_t order = problem_->shape().functions[function].order;
            const Eigen::VectorXd highest = piece.basis.values(function, order, u);
            for (std::size_t j = 0; j < points; ++j) {
                r[row + function * points + j] = highest[static_cast<Index>(j + 1)] - samples.f(function, j);
                if (with_jacobian) add(row + function * points + j, 1, piece, function, order, j + 1);
            }
        }
        const std::vector<bvplab::Dependence>& entries = problem_->shape().jacobian;
        for (std::size_t e = 0; with_jacobian && e < entries.size(); ++e) {
            for (std::size_t j = 0; j < points; ++j)
                add_quantity(row + entries[e].equation * points + j, -samples.jacobian(e, j), piece,
                             entries[e].quantity, j + 1);
        }
        return row + problem_->function_count() * points;
    }

    void add_conditions(std::size_t row, const std::vector<Eigen::MatrixXd>& states, std::span<const double> u,
                        std::span<double> r, bool with_jacobian) {
        struct Input {
            const Piece* piece;
            std::size_t quantity, point;
        };
        std::vector<Input> inputs;
        std::vector<double> values;
        for (const double x : problem_->shape().condition_points) {
            const auto piece = std::ranges::find_if(pieces_, [&](const Piece& p) { return p.x.back() >= x; });
            const std::size_t point = x == piece->x.back() ? piece->x.size() - 1 : 0;
            for (std::size_t state = 0; state < function_of_.size(); ++state) {
                inputs.push_back({&*piece, state, point});
                values.push_back(states[piece - pieces_.begin()](static_cast<Index>(state), static_cast<Index>(point)));
            }
        }
        for (std::size_t i = function_of_.size(); i < problem_->quantity_count(); ++i)
            inputs.push_back({pieces_.data(), i, 0});
        values.insert(values.end(), unknowns_in(u).begin(), unknowns_in(u).end());
        std::vector<double> jacobian(with_jacobian ? (size() - row) * values.size() : 0);
        problem_->conditions(values, r.subspan(row), jacobian);
        for (std::size_t place = 0; place < jacobian.size(); ++place) {
            const Input& input = inputs[place % inputs.size()];
            if (jacobian[place] != 0)
                add_quantity(row + place / inputs.size(), jacobian[place], *input.piece, input.quantity, input.point);
        }
    }

    const Problem* problem_;
    std::vector<std::size_t> function_of_;  ///< Of each state.
    std::vector<std::size_t> quantities_;   ///< Of each entry.
    std::vector<Piece> pieces_;
    std::optional<bvplab::DenseMatrix> matrix_;
};

class Chebyshev final : public bvplab::Discretization {
public:
    [[nodiscard]] bvplab::Order order() const override { return {}; }
    [[nodiscard]] bvplab::Rates declared_rates() const override { return {.is_exponential = true}; }

    [[nodiscard]] std::vector<double> own_nodes(const Problem& problem, std::size_t degree) const override {
        const std::vector<double>& breaks = problem.shape().interval;
        std::vector<double> nodes{problem.left()};
        for (std::size_t i = 0; i + 1 < breaks.size(); ++i) {
            const std::vector<double> own = extrema(degree, breaks[i], breaks[i + 1]);
            nodes.insert(nodes.end(), own.begin() + 1, own.end());
        }
        return nodes;
    }

    [[nodiscard]] std::unique_ptr<bvplab::DiscreteSystem> discretize(const Problem& problem, const Mesh& mesh,
                                                                     const bvplab::Hints& /*hints*/) const override {
        return std::make_unique<System>(problem, mesh);
    }
};

}  // namespace
}  // namespace chebyshev

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<chebyshev::Chebyshev>({
        .name = "chebyshev",
        .summary = "One polynomial between breakpoints, whose degree is the number of intervals",
        .priority = -20,
    }));
}
