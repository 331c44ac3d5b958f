#pragma once

#include "drivers/run.hpp"
#include "drivers/scales.hpp"

namespace bvplab {

/// How hard to try from a start.
enum class Footing {
    tentative,  ///< There are other things to try.
    patient,    ///< It deserves every effort.
};

/// One discrete system on its way to a solution.
class Task final : public NonlinearTask {
public:
    /// `sizes` are the magnitudes of the start. `tolerance` is that of the whole solve, or 0 on a fixed mesh.
    Task(Run& run, const Discretization& discretization, const Problem& problem, const Mesh& mesh,
         const PerQuantity& sizes, double tolerance);

    /// Takes one step as the solution of a linear problem. Only for a solution that another solve will check.
    void trust_first_step() { trusts_first_step_ = is_linear(); }
    /// Runs the nonlinear solver until its corrections are below `goal`. An empty `start` stands for zero.
    /// `starts_solved` says that it solves the same problem on another mesh.
    [[nodiscard]] Outcome run(const Solution& start, double goal, Footing footing, bool starts_solved = false);
    /// Renews the Jacobian at the last iterate, for noise() and sensitivity().
    void linearize_at_solution();
    /// The last iterate.
    [[nodiscard]] Solution solution() { return system_->solution(u_); }
    [[nodiscard]] std::size_t iterations() const { return iterations_; }
    /// Whether a better start would not help: the linear solver gave up, or the iteration is just slow.
    [[nodiscard]] bool is_beyond_help() const { return linear_gave_up_ || iterations_ > 1000; }

    /// What rounding errors in the last linearization do to each quantity: the response to a right side of random
    /// signs, as large as the rounding of each row's terms.
    [[nodiscard]] const PerQuantity& noise() { return noise_at(u_); }
    /// The same if each function were everywhere as large as it is anywhere. A solution that is next to zero where
    /// the problem is sensitive hides that from noise().
    [[nodiscard]] const PerQuantity& sensitivity();

    [[nodiscard]] DiscreteSystem& system() override { return *system_; }
    [[nodiscard]] bool is_linear() const override { return problem_->shape().linear; }
    [[nodiscard]] double tolerance() const override { return goal_; }
    [[nodiscard]] bool is_tentative() const override { return footing_ != Footing::patient; }
    [[nodiscard]] bool residual(std::span<const double> u, std::span<double> r) override;
    [[nodiscard]] Outcome linearize(std::span<const double> u, std::span<double> r) override;
    [[nodiscard]] Outcome solve(std::span<const double> r, std::span<double> x) override;
    void rescale(std::span<const double> u, std::span<const double> correction) override;
    [[nodiscard]] double norm(std::span<const double> v) override;
    [[nodiscard]] double scale(std::size_t entry) const override { return scales_.at(system_->quantity(entry)); }
    [[nodiscard]] bool finish(std::span<double> u, std::span<const double> correction) override;
    void report(std::span<const double> u, double change, double damping) override;

private:
    [[nodiscard]] PerQuantity measured(std::span<const double> v) const;
    [[nodiscard]] PerQuantity sizes_of(std::span<const double> u) const;
    [[nodiscard]] PerQuantity scales_at(std::span<const double> u, const PerQuantity& change);
    [[nodiscard]] const PerQuantity& noise_at(std::span<const double> u);
    [[nodiscard]] bool is_last(std::span<const double> u, std::span<const double> correction);
    [[nodiscard]] bool is_rounding(std::span<const double> u, const PerQuantity& change, const PerQuantity& scales);
    [[nodiscard]] PerQuantity probe(std::span<const double> u, bool levels_functions);
    void add_hidden_rounding(std::span<const double> u, std::span<double> rounding);
    [[nodiscard]] Outcome check_claim();
    [[nodiscard]] Outcome check_linear_solver();
    /// Calls action(entry, quantity) for the columns of the matrix.
    template <class Action>
    void for_each_column(const Action& action) const;

    Run* run_;
    const Problem* problem_;
    Mesh mesh_;
    PerQuantity typical_, scales_, noise_, sensitivity_;
    std::unique_ptr<DiscreteSystem> system_;
    Matrix* matrix_;
    bool holds_few_values_;  ///< As in shooting, where u says little of how large the solution is.
    std::vector<double> u_, probe_work_;
    double goal_ = 0;
    Footing footing_ = Footing::patient;
    double last_change_ = 0;
    std::size_t iterations_ = 0;
    bool starts_solved_ = false;
    bool trusts_first_step_ = false;
    bool is_factored_ = false;
    bool is_finished_ = false;
    bool linear_gave_up_ = false;
};

}  // namespace bvplab
