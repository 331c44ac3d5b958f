#pragma once

#include <bvplab/eigenvalues.hpp>
#include <bvplab/registry.hpp>

#include <algorithm>
#include <cmath>
#include <optional>

namespace harness {

/// The larger of two errors. A value that is not a number is as wrong as can be, so that counts as infinite.
inline double worse(double so_far, double error) { return std::isnan(error) ? HUGE_VAL : std::max(so_far, error); }

/// Errors of the functions and unknowns, each relative to its own largest magnitude.
struct TrueError {
    double largest = 0;     ///< At the nodes and between them.
    double at_nodes = NAN;  ///< NaN where only reference values are known.
    double l2 = NAN;        ///< The root mean square over the interval.
};

/// The best that is known of a problem's solution.
class Truth {
public:
    /// With a registry, a much finer solve may stand in for a closed form. `problem` must outlive this.
    Truth(const bvplab::Problem& problem, const bvplab::Registry* registry);
    /// The double-mesh principle: a method's own solution on the bisected mesh stands in for the truth.
    Truth(const bvplab::Problem& problem, bvplab::Solution on_bisected_mesh);

    /// "exact", "finer-solve", "double-mesh", "reference", or empty if nothing is known.
    [[nodiscard]] const std::string& source() const { return source_; }
    /// Why [exact] or [reference] is not used, if so.
    [[nodiscard]] const std::string& complaint() const { return complaint_; }
    /// The relative error of the truth itself.
    [[nodiscard]] double accuracy() const { return accuracy_; }
    /// Empty unless a registry was given and the default methods solve the problem.
    [[nodiscard]] const bvplab::Solution& finer_solution() const { return finer_; }
    /// Whether the derivatives of finer_solution() are true ones. It may be another solution than the exact one.
    [[nodiscard]] bool knows_slopes() const { return knows_slopes_; }
    /// False if this function is not known along the interval.
    bool true_values(std::size_t function, std::span<const double> x, std::span<double> values) const;

    /// The outputs count where reference values are all that is known.
    [[nodiscard]] std::optional<TrueError> error(const bvplab::Solution& solution,
                                                 std::span<const bvplab::Output> outputs = {}) const;
    /// That of finer_solution(). An end that was solved for may lie a little short of `x`.
    [[nodiscard]] double finer_at(double x, std::size_t function, std::size_t derivative = 0) const;
    /// The largest relative error among the functions at each of the points. Empty if that is not known.
    [[nodiscard]] std::vector<double> error_at(const bvplab::Solution& solution, std::span<const double> x) const;

private:
    [[nodiscard]] bool is_from_solve() const { return source_ == "finer-solve" || source_ == "double-mesh"; }
    [[nodiscard]] double constant_error(const bvplab::Solution& solution) const;
    [[nodiscard]] double reference_error(const bvplab::Solution& solution,
                                         std::span<const bvplab::Output> outputs) const;
    void solve_finely(const bvplab::Registry& registry);

    const bvplab::Problem* problem_;
    std::string source_, complaint_;
    double accuracy_ = 0;
    bvplab::Solution finer_;
    std::vector<bvplab::Output> finer_outputs_;
    bool knows_slopes_ = false;
};

/// The true eigenvalues as far as they are known, NaN for the others.
struct TrueSpectrum {
    TrueSpectrum(const bvplab::Problem& problem, std::size_t count, const bvplab::Registry* registry);
    /// By the double-mesh principle.
    explicit TrueSpectrum(bvplab::Spectrum on_bisected_mesh);

    /// Relative to the eigenvalue, or to the mean spacing of the lowest if that is larger.
    [[nodiscard]] double error(std::size_t index, double value) const;

    std::string source, complaint;
    std::vector<double> values;
    double accuracy = 0;
    bvplab::Spectrum finer;
};

}  // namespace harness
