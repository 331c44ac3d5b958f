#pragma once

#include "core/traits.hpp"

#include <bvplab/solve.hpp>

#include <chrono>

namespace bvplab {

/// The work of one call of the library, that of its inner solves included.
struct Ledger {
    Work work{};
    Checking checking{};
    int open_checks = 0;
    std::function<void()> poll{};  ///< That of the caller's options.
};

/// While one of these lives, work and time are also put down to checking.
class CheckingScope {
public:
    explicit CheckingScope(Ledger& ledger);
    CheckingScope(const CheckingScope&) = delete;
    CheckingScope& operator=(const CheckingScope&) = delete;
    ~CheckingScope();

private:
    Ledger* ledger_;
    Work own_;  ///< What was not checking when it began.
    std::chrono::steady_clock::time_point start_;
};

/// What one interval costs a method on a problem. Effort is roughly in nanoseconds, but is counted rather than
/// timed, so that a solve ends the same way on every machine.
struct IntervalCost {
    double residual = 0;
    double factorization = 0;
    double bytes = 0;
};

IntervalCost interval_cost(const Problem& problem, const MethodTraits& traits);

/// What filling and factoring a dense matrix costs besides, since that is not in proportion to the intervals. Else 0.
double dense_cost(const Matrix& matrix);

/// Where adaptation gives up, unless the user says otherwise.
std::size_t default_max_intervals(const IntervalCost& cost, const MethodTraits& traits);

/// The same where the intervals stand for a degree. The matrix is then dense, and doubled for the estimate.
std::size_t highest_adapted_degree(const Problem& problem);

/// Counts the steps of one solve in the ledger, and against its budget.
class Meter {
public:
    Meter(Ledger& ledger, IntervalCost cost) : ledger_(&ledger), cost_(cost) {}

    /// Setting a mesh up, and reading its solution, goes about as fast as fresh memory can be written.
    void count_mesh(std::size_t intervals) { count(ledger_->work.meshes, cost_.bytes, intervals); }
    void count_linear_iterations(std::size_t iterations) { ledger_->work.linear_iterations += iterations; }
    void count_failed_mesh() { ++failed_meshes_; }
    void count_residual(std::size_t intervals) { count(ledger_->work.residuals, cost_.residual, intervals); }
    void count_iteration(std::size_t intervals) { count(ledger_->work.iterations, cost_.residual, intervals); }
    void count_factorization(std::size_t intervals, const Matrix& matrix) {
        effort_ += dense_cost(matrix);
        count(ledger_->work.factorizations, cost_.factorization, intervals);
    }

    /// For another solve with the same methods.
    void restart() { *this = Meter(*ledger_, cost_); }

    [[nodiscard]] Ledger& ledger() const { return *ledger_; }
    /// For the evaluations that are made a point at a time.
    [[nodiscard]] Work& integrations() { return integrations_; }
    [[nodiscard]] double effort() const {
        return effort_ + pointwise_cost * static_cast<double>(integrations_.evaluations);
    }
    /// Whether it is too late to try another way to a solution.
    [[nodiscard]] bool is_exhausted() const { return effort() > most_effort || failed_meshes_ > most_failed_meshes; }

    /// A few seconds. The ways of recovery that succeed at all need far less.
    static constexpr double most_effort = 2.5e9;
    static constexpr std::size_t most_failed_meshes = 250;

private:
    static constexpr double pointwise_cost = 150;

    void count(std::size_t& total, double cost, std::size_t intervals) {
        if (ledger_->poll) ledger_->poll();
        ++total;
        effort_ += cost * static_cast<double>(intervals);
    }

    Ledger* ledger_;
    IntervalCost cost_;
    Work integrations_{};
    double effort_ = 0;
    std::size_t failed_meshes_ = 0;
};

}  // namespace bvplab
