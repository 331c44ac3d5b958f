#pragma once

#include "eigen/task.hpp"

namespace bvplab {

/// Ends an eigenvalue computation from deep inside. The driver turns it into a returned Outcome.
struct PencilFailure {
    Outcome outcome;
};

/// The discrete equations T(mu) u = 0 of an eigenproblem on a mesh. For most methods T(mu) = A - mu B.
class Pencil {
public:
    Pencil(Run& run, const Discretization& discretization, const EigenTask& task, Mesh mesh);

    [[nodiscard]] std::size_t size() const { return at_shift_.system->size(); }
    [[nodiscard]] double unit() const { return unit_; }
    [[nodiscard]] double shift() const { return shift_; }
    [[nodiscard]] bool is_affine();

    /// Factors T at `shift`, or just beside it if that is an eigenvalue.
    void move_to(double shift);
    /// y = (A - shift B)^-1 B v, whose eigenvalues are 1 / (mu - shift). The pencil must be affine.
    void apply(std::span<const double> v, std::span<double> y);
    /// The same for any pencil, with -dT/dmu by differences in place of B.
    void apply_locally(std::span<const double> v, std::span<double> y);
    /// From the shift, if `u` is near an eigenvector and one of those two has made `y` of it.
    [[nodiscard]] double distance_to_eigenvalue(std::span<const double> u, std::span<const double> y) const;

    /// For each entry, the task's envelope at its place.
    [[nodiscard]] const std::vector<double>& envelope() const { return envelope_; }
    /// For each entry, the size that its quantity has in `v` there, going by the envelope.
    [[nodiscard]] std::vector<double> entry_scales(std::span<const double> v) const;
    [[nodiscard]] std::vector<double> vector_of(const Solution& function);
    /// As a solution of the eigenproblem, with `mu` as its unknown.
    [[nodiscard]] Solution function_of(std::span<const double> u, double mu);

private:
    struct Member {
        std::unique_ptr<Problem> problem;
        std::unique_ptr<DiscreteSystem> system;
    };
    [[nodiscard]] Member member(double mu) const;
    /// Solves T(shift) y = r_, and spoils r_.
    void solve(std::span<double> y);
    void solve_once(std::span<const double> r, std::span<double> y);
    void place_envelope(const Envelope& envelope);

    Run* run_;
    const Discretization* discretization_;
    const Problem* problem_;
    Mesh mesh_;
    double unit_;
    double shift_ = 0;
    PerQuantity scales_;
    Member at_shift_, far_;
    std::vector<double> r_, envelope_;
    std::vector<std::size_t> quantities_;  ///< Of the entries.
};

}  // namespace bvplab
