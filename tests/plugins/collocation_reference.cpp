// The tuned kernels against collocation written down plainly: one dense system for all monomial coefficients.
#include "support/solving.hpp"

#include <bvplab/samples.hpp>

#include <hwy/targets.h>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace {

using Eigen::Index;

/// Golub and Welsch: the eigenvalues of the Jacobi matrix, moved to [0, 1].
Eigen::VectorXd gauss_points(Index k) {
    Eigen::VectorXd below(k - 1);
    for (Index n = 1; n < k; ++n) below[n - 1] = static_cast<double>(n) / std::sqrt(static_cast<double>(4 * n * n - 1));
    return (Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>()
                .computeFromTridiagonal(Eigen::VectorXd::Zero(k), below)
                .eigenvalues()
                .array() +
            1) /
           2;
}

/// For a linear problem without unknowns whose conditions are at its two ends.
class Reference {
public:
    Reference(const bvplab::Problem& problem, Index intervals, Index k)
        : problem_(&problem),
          k_(k),
          h_((problem.right() - problem.left()) / static_cast<double>(intervals)),
          per_interval_(static_cast<Index>(problem.state_count()) + k * static_cast<Index>(problem.function_count())),
          a_(Eigen::MatrixXd::Zero(intervals * per_interval_, intervals * per_interval_)),
          b_(Eigen::VectorXd::Zero(a_.rows())) {
        for (Index i = 0; i < intervals; ++i) {
            for (const double t : gauss_points(k)) collocate(i, t);
            for (std::size_t state = 0; i > 0 && state < problem.state_count(); ++state)
                a_.row(row_++) = state_at(i, 0, state) - state_at(i - 1, 1, state);
        }
        const std::size_t n = problem.state_count();
        std::vector<double> g(n);
        std::vector<double> jacobian(2 * n * n);
        problem.conditions(std::vector<double>(2 * n), g, jacobian);
        for (std::size_t c = 0; c < n; ++c, ++row_) {
            b_[row_] = -g[c];
            for (std::size_t s = 0; s < n; ++s)
                a_.row(row_) += jacobian[2 * n * c + s] * state_at(0, 0, s) +
                                jacobian[2 * n * c + n + s] * state_at(intervals - 1, 1, s);
        }
        coefficients = a_.partialPivLu().solve(b_);
    }

    [[nodiscard]] Eigen::RowVectorXd state_at(Index interval, double t, std::size_t state) const {
        std::size_t function = 0;
        while (problem_->first_state(function + 1) <= state) ++function;
        return derivative_at(interval, t, function, state - problem_->first_state(function));
    }

    Eigen::VectorXd coefficients;

private:
    /// The polynomials are in powers of 2t - 1.
    [[nodiscard]] Eigen::RowVectorXd derivative_at(Index interval, double t, std::size_t function,
                                                   std::size_t order) const {
        Eigen::RowVectorXd row = Eigen::RowVectorXd::Zero(a_.cols());
        const Index first = interval * per_interval_ + static_cast<Index>(problem_->first_state(function)) +
                            k_ * static_cast<Index>(function);
        for (std::size_t power = order; power < k_ + problem_->shape().functions[function].order; ++power) {
            double value = std::pow(2 * t - 1, power - order);
            for (std::size_t d = 0; d < order; ++d) value *= static_cast<double>(power - d) * 2 / h_;
            row[first + static_cast<Index>(power)] = value;
        }
        return row;
    }

    void collocate(Index interval, double t) {
        const double x = problem_->left() + (static_cast<double>(interval) + t) * h_;
        bvplab::Samples samples(*problem_, {&x, 1});
        samples.evaluate_with_jacobian();
        for (std::size_t function = 0; function < problem_->function_count(); ++function, ++row_) {
            a_.row(row_) = derivative_at(interval, t, function, problem_->shape().functions[function].order);
            b_[row_] = samples.f(function, 0);
            const auto& entries = problem_->shape().jacobian;
            for (std::size_t e = 0; e < entries.size(); ++e) {
                if (entries[e].equation == function)
                    a_.row(row_) -= samples.jacobian(e, 0) * state_at(interval, t, entries[e].quantity);
            }
        }
    }

    const bvplab::Problem* problem_;
    Index k_;
    double h_;
    Index per_interval_;
    Index row_ = 0;
    Eigen::MatrixXd a_;
    Eigen::VectorXd b_;
};

void expect_reference_on_every_target(const bvplab::Problem& bvp, Index intervals, Index k) {
    const Reference reference(bvp, intervals, k);
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        const bvplab::Result result = solve(bvp, {.intervals = static_cast<std::size_t>(intervals),
                                                  .discretization = fmt::format("collocation:stages={}", k)});
        ASSERT_TRUE(result.solved()) << result.message;
        // With an exact elimination one factorization serves each of the two meshes.
        EXPECT_EQ((result.work - result.checking.work).factorizations, 2U);
        std::vector<double> z(bvp.state_count());
        for (Index i = 0; i < intervals; ++i) {
            result.solution.states(std::array{result.solution.mesh().point(i, 0.3)}, z);
            for (std::size_t state = 0; state < z.size(); ++state) {
                const double expected = reference.state_at(i, 0.3, state).dot(reference.coefficients);
                EXPECT_NEAR(z[state], expected, 1e-8 * (1 + std::abs(expected)))
                    << hwy::TargetName(target) << ", " << k << " points";
            }
        }
    }
    hwy::SetSupportedTargetsForTest(0);
}

// The meshes are far too coarse for these equations, so that pivoting is needed and any other scheme would differ.
TEST(Collocation, OneEquationMatchesThePlainReference) {
    const auto stiff =
        problem("0, 1", "y'' = 900*(x - 0.4)*y' + 3000*cos(9*x)*y + exp(x)", "y(0) + y'(0) = 1; y(1) = 2");
    for (Index k = 2; k <= 10; ++k) expect_reference_on_every_target(*stiff, 11, k);
    expect_reference_on_every_target(*stiff, 1, 6);
}

TEST(Collocation, MixedOrdersMatchThePlainReference) {
    const auto mixed =
        problem("0, 1", "u' = 40*v - 3*u; v''' = 200*w' - 90*x*v'' + u; w'' = 800*v' + sin(5*x)*w; s' = 70*w - s",
                "u(0) = 1; v(0) = v(1); v'(0) = 0; v''(1) = 1; w(0) = 0; w'(1) = u(1); s(0) = 2");
    for (const Index k : {3, 5}) expect_reference_on_every_target(*mixed, 9, k);
}

/// Function i is coupled to the functions i + step, counted round a ring.
std::unique_ptr<bvplab::Problem> coupled_system(int count, const std::vector<int>& steps) {
    std::string equations;
    std::string conditions;
    for (int i = 0; i < count; ++i) {
        equations += fmt::format("{}u{}'' = sin({}*x)", i == 0 ? "" : ";", i, i + 1);
        for (const int step : steps) {
            equations +=
                fmt::format(" + 300*cos({2}*x + {1})*u{0} + 40*sin({1}*x + {2})*u{0}'", (i + step) % count, i, step);
        }
        conditions += fmt::format("{0}u{1}(0) = {1}; u{1}'(1) + u{1}(1) = 1", i == 0 ? "" : ";", i);
    }
    return problem("0, 1", equations, conditions);
}

TEST(Collocation, LargeSystemsMatchThePlainReference) {
    expect_reference_on_every_target(*coupled_system(17, {0, 5}), 3, 3);
    expect_reference_on_every_target(*coupled_system(13, {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}), 2, 4);
}

}  // namespace
