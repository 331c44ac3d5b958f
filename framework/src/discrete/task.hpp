#pragma once

#include "discrete/convergence.hpp"
#include "discrete/equations.hpp"

namespace bvplab {

/// How hard to try from a start.
enum class Footing {
    tentative,  ///< There are other things to try.
    patient,    ///< It deserves every effort.
};

/// How much of the default solvers' work can be left to a later solve. What other solvers claim is always checked.
enum class Trust {
    nothing,     ///< The result must stand by itself.
    jacobian,    ///< Another solve starts from it with a fresh Jacobian, so an old one can do no harm.
    first_step,  ///< That solve will also show the linear solver's error, so one step does for a linear problem.
};

/// The iteration's own error is kept to this share of the tolerance.
inline constexpr double iteration_share = 0.1;

struct IterationGoal {
    double tolerance = 0;  ///< For the last correction.
    Footing footing = Footing::patient;
    Trust trust = Trust::nothing;
    bool starts_solved = false;                ///< The start solves the same problem on another mesh.
    std::vector<double>* residuals = nullptr;  ///< If it is set, it takes Result::residuals.
};

/// One discrete solve: it runs the nonlinear solver on the Equations of one mesh, and decides when that is done.
class Task final : public NonlinearTask {
public:
    /// The arguments are those of Equations.
    Task(Run& run, const Discretization& discretization, const Problem& problem, const Mesh& mesh,
         const PerQuantity& sizes, double tolerance);

    /// An empty `start` stands for zero.
    [[nodiscard]] Outcome run(const Solution& start, const IterationGoal& goal);

    /// Of the last iterate.
    [[nodiscard]] Solution solution();
    [[nodiscard]] std::span<const double> values() const { return u_; }
    [[nodiscard]] Equations& equations() { return equations_; }
    /// The modelled_noise() of the last linearization.
    [[nodiscard]] const PerQuantity& noise() { return noise_at(u_); }
    [[nodiscard]] std::size_t iterations() const { return iterations_; }
    /// Whether a better start would not help: the linear solver gave up, or the iteration is just slow.
    [[nodiscard]] bool is_beyond_help() const;

    [[nodiscard]] DiscreteSystem& system() override { return equations_.system(); }
    [[nodiscard]] bool is_linear() const override { return equations_.problem().shape().linear; }
    [[nodiscard]] double tolerance() const override { return goal_.tolerance; }
    [[nodiscard]] bool is_tentative() const override { return goal_.footing != Footing::patient; }
    [[nodiscard]] bool residual(std::span<const double> u, std::span<double> r) override;
    [[nodiscard]] Outcome linearize(std::span<const double> u, std::span<double> r) override;
    [[nodiscard]] Outcome solve(std::span<const double> r, std::span<double> x) override;
    void rescale(std::span<const double> u, std::span<const double> correction) override;
    [[nodiscard]] double norm(std::span<const double> v) override;
    [[nodiscard]] double scale(std::size_t entry) const override;
    [[nodiscard]] bool finish(std::span<double> u, std::span<const double> correction) override;
    void report(std::span<const double> u, double change, double damping) override;

private:
    [[nodiscard]] Outcome iterate();
    void try_zeros(Outcome& outcome);
    void record_residual(std::span<const double> u);
    [[nodiscard]] PerQuantity scales_at(std::span<const double> u, const PerQuantity& sizes);
    [[nodiscard]] const PerQuantity& noise_at(std::span<const double> u);
    [[nodiscard]] bool is_rounding(std::span<const double> u, const PerQuantity& change, const PerQuantity& scales);
    [[nodiscard]] bool is_trusted_step(std::span<const double> correction) const;
    [[nodiscard]] bool is_last(std::span<const double> u, std::span<const double> correction);
    [[nodiscard]] bool needs_confirming() const;
    [[nodiscard]] Outcome confirm_root(std::span<const double> u);
    [[nodiscard]] Outcome confirm_linear_solver();

    Run* run_;
    Equations equations_;
    PerQuantity scales_, noise_;
    std::vector<double> u_;
    double first_effort_;
    IterationGoal goal_;
    Vanishing vanishing_;
    double last_change_ = not_a_number;
    std::size_t iterations_ = 0;
    bool has_left_jacobian_ = false;  ///< The residual has been taken elsewhere since the last linearization.
    bool was_simplified_ = false;     ///< That was so for the last correction.
    bool is_finished_ = false;
    bool linear_gave_up_ = false;
};

}  // namespace bvplab
