#pragma once

#include "discrete/run.hpp"

namespace bvplab {

/// A problem's discrete equations on one mesh, with the run's linear solver. All their work is counted.
/// The linear solver is shared, so only the Equations that were linearized last can solve.
class Equations {
public:
    /// `sizes` are the magnitudes of a start, or zeros. `tolerance` is that of Hints.
    Equations(Run& run, const Discretization& discretization, const Problem& problem, const Mesh& mesh,
              const PerQuantity& sizes, double tolerance);

    [[nodiscard]] const Problem& problem() const { return *problem_; }
    [[nodiscard]] const Mesh& mesh() const { return mesh_; }
    [[nodiscard]] DiscreteSystem& system() const { return *system_; }
    [[nodiscard]] const Matrix& matrix() const { return *matrix_; }
    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] const PerQuantity& typical() const { return typical_; }
    [[nodiscard]] bool is_factored() const { return is_factored_; }
    /// The matrix stands for the system with some entries eliminated.
    [[nodiscard]] bool is_condensed() const { return matrix_->size() < size_; }
    /// As in shooting, where a row sums a whole integration, and u says little of how large the solution is.
    [[nodiscard]] bool holds_few_values() const { return holds_few_values_; }

    /// These three are as in NonlinearTask.
    [[nodiscard]] bool residual(std::span<const double> u, std::span<double> r);
    [[nodiscard]] Outcome linearize(std::span<const double> u, std::span<double> r);
    [[nodiscard]] Outcome solve(std::span<const double> r, std::span<double> x);
    /// Solves with the matrix alone.
    [[nodiscard]] Outcome solve_matrix(std::span<const double> b, std::span<double> x);

    /// The largest change that `v` makes in each quantity. Zeros if it is empty.
    [[nodiscard]] PerQuantity measured(std::span<const double> v) const;
    /// The magnitudes of the solution that `u` stands for.
    [[nodiscard]] PerQuantity sizes_of(std::span<const double> u) const;
    /// What adding `v` to `u` does to the solution, to first order. `v` may be far below the rounding of `u`.
    [[nodiscard]] Solution change_of_solution(std::span<const double> u, std::span<const double> v) const;

    /// Calls action(entry, quantity) for the columns of the matrix.
    template <class Action>
    void for_each_column(const Action& action) const {
        const std::size_t states = problem_->state_count();
        const auto quantity_of = [&](std::size_t entry) {
            return std::min(system_->quantity(entry), typical_.size() - 1);
        };
        std::size_t entry = 0;
        if (staircase_ != nullptr) {
            for (std::size_t state = 0; state < states; ++state) {
                const std::size_t quantity = quantity_of(state);
                for (std::size_t node = 0; node <= staircase_->intervals(); ++node)
                    action(node * states + state, quantity);
            }
            entry = (staircase_->intervals() + 1) * states;
        }
        for (; entry < matrix_->size(); ++entry) action(entry, quantity_of(entry));
    }
    /// The matrix, if it is almost block diagonal with the problem's states at each node. Else nullptr.
    [[nodiscard]] const AlmostBlockDiagonalMatrix* staircase() const { return staircase_; }

private:
    Run* run_;
    const Problem* problem_;
    Mesh mesh_;
    PerQuantity typical_;
    std::unique_ptr<Problem> metered_;
    std::unique_ptr<DiscreteSystem> system_;
    Matrix* matrix_ = nullptr;
    const AlmostBlockDiagonalMatrix* staircase_ = nullptr;
    std::size_t size_;
    bool holds_few_values_;
    bool is_factored_ = false;
};

}  // namespace bvplab
