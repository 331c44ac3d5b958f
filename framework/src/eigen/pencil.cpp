#include "eigen/pencil.hpp"

#include "analysis/scales.hpp"
#include "transforms/fixed_eigenvalue.hpp"

namespace bvplab {
namespace {

/// So far out, T(mu) v is -mu B v to the last digit, which spares a difference that would cancel.
constexpr double far_in_units = 0x1p200;
/// Far above the rounding of a residual, and far below any true curvature in mu.
constexpr double affine_slack = 1e-11;
/// Relative moves of a shift that meets an eigenvalue: first one that costs no accuracy, then one that is safe.
constexpr std::array shift_nudges{0.0, 1e-13, 1e-6};
/// The cube root of epsilon balances rounding against the error of a central difference.
constexpr double difference_step = 1e-6;
/// Each Arnoldi step also orthogonalizes against the basis, which takes about as long as this many residuals.
constexpr std::size_t orthogonalization_cost = 5;

}  // namespace

Pencil::Pencil(Run& run, const Discretization& discretization, const EigenTask& task, Mesh mesh)
    : run_(&run),
      discretization_(&discretization),
      problem_(task.problem),
      mesh_(std::move(mesh)),
      unit_(task.unit),
      scales_(typical_scales(*problem_, PerQuantity(*problem_))),
      at_shift_(member(0)),
      far_(member(far_in_units * unit_)),
      r_(size()),
      envelope_(size(), 1),
      quantities_(size()) {
    for (std::size_t i = 0; i < size(); ++i) quantities_[i] = at_shift_.system->quantity(i);
    run.meter.count_mesh(mesh_.intervals());
    if (!task.envelope.is_flat()) place_envelope(task.envelope);
    if (Outcome outcome = run.methods.choose_solvers(*at_shift_.system); !outcome.solved())
        throw PencilFailure{std::move(outcome)};
}

/// Only the method knows where an entry lies. So it is given a sawtooth, with and without the envelope, and the ratio
/// of the two vectors tells.
void Pencil::place_envelope(const Envelope& envelope) {
    std::vector<double> plain;
    std::vector<double> weighted;
    for (std::size_t i = 0; i < mesh_.intervals() * problem_->state_count(); ++i) {
        const double factor = envelope(mesh_.point(i / problem_->state_count(), 0.5));
        plain.insert(plain.end(), {1, 0.5});
        weighted.insert(weighted.end(), {factor, 0.5 * factor});
    }
    at_shift_.system->start(Solution(*at_shift_.problem, mesh_, std::move(plain)), r_);
    at_shift_.system->start(Solution(*at_shift_.problem, mesh_, std::move(weighted)), envelope_);
    for (std::size_t i = 0; i < size(); ++i) {
        const double ratio = std::abs(envelope_[i] / r_[i]);
        envelope_[i] = std::isnormal(ratio) ? ratio : 1;
    }
}

Pencil::Member Pencil::member(double mu) const {
    Member made{with_fixed_eigenvalue(*problem_, mu), nullptr};
    made.system = discretization_->discretize(*made.problem, mesh_,
                                              {std::span<const double>(scales_).first(problem_->state_count()), 0,
                                               run_->analysis.degenerate_points, run_->methods.team()});
    return made;
}

bool Pencil::is_affine() {
    std::vector<double> v(size());
    for (std::size_t i = 0; i < v.size(); ++i) v[i] = (0.5 + scattered(i)) * scales_.at(quantities_[i]);
    constexpr double units = 10;
    const double mu = units * unit_;
    std::vector<double> at_zero(size());
    std::vector<double> at_mu(size());
    member(0).system->residual(v, at_zero);
    member(mu).system->residual(v, at_mu);
    far_.system->residual(v, r_);
    for (std::size_t i = 0; i < v.size(); ++i) {
        const double expected = at_zero[i] + r_[i] * (units / far_in_units);
        if (!(std::abs(at_mu[i] - expected) <= affine_slack * (std::abs(at_mu[i]) + std::abs(at_zero[i]))))
            return false;
    }
    return true;
}

void Pencil::move_to(double shift) {
    const std::vector<double> zero(size());
    Outcome outcome;
    for (const double nudge : shift_nudges) {
        shift_ = shift - nudge * std::max(unit_, std::abs(shift));
        at_shift_.system = nullptr;
        at_shift_ = member(shift_);
        Matrix& matrix = at_shift_.system->matrix();
        for (std::size_t i = 0; i < matrix.size(); ++i) matrix.column_scales()[i] = scales_.at(quantities_[i]);
        at_shift_.system->linearize(zero, r_);
        run_->meter.count_factorization(mesh_.intervals(), matrix);
        if (!all_finite(r_))
            throw PencilFailure{
                {Status::not_finite, "the equations overflow, or are not defined on all of the interval"}};
        outcome = run_->methods.linear().prepare(matrix);
        if (outcome.solved()) return;
    }
    if (outcome.status == Status::singular)
        outcome.message = "the equations are singular whatever the eigenvalue: " + outcome.message +
                          ". Check that the conditions are independent";
    throw PencilFailure{std::move(outcome)};
}

void Pencil::solve_once(std::span<const double> r, std::span<double> y) {
    run_->meter.count_residual(mesh_.intervals());
    Outcome outcome = at_shift_.system->solve(run_->methods.linear(), r, y);
    if (outcome.solved() && !all_finite(y)) outcome = {Status::not_finite, "the shifted equations overflow"};
    if (!outcome.solved()) throw PencilFailure{std::move(outcome)};
}

/// At a degenerate point a method's Jacobian may be a little off (see Hints). A step of refinement squares that error.
void Pencil::solve(std::span<double> y) {
    run_->meter.count_iteration(orthogonalization_cost * mesh_.intervals());
    solve_once(r_, y);
    if (run_->analysis.degenerate_points.empty()) return;
    std::vector<double> defect(size());
    at_shift_.system->residual(y, defect);
    for (std::size_t i = 0; i < size(); ++i) defect[i] -= r_[i];
    solve_once(defect, r_);
    for (std::size_t i = 0; i < size(); ++i) y[i] -= r_[i];
}

void Pencil::apply(std::span<const double> v, std::span<double> y) {
    far_.system->residual(v, r_);
    const double factor = -1 / (far_in_units * unit_);
    for (double& value : r_) value *= factor;
    solve(y);
}

void Pencil::apply_locally(std::span<const double> v, std::span<double> y) {
    const double step = difference_step * std::max(unit_, std::abs(shift_));
    member(shift_ - step).system->residual(v, r_);
    member(shift_ + step).system->residual(v, y);
    for (std::size_t i = 0; i < r_.size(); ++i) r_[i] = (r_[i] - y[i]) / (2 * step);
    solve(y);
}

double Pencil::distance_to_eigenvalue(std::span<const double> u, std::span<const double> y) const {
    const std::vector<double> scales = entry_scales(u);
    double along = 0;
    double size = 0;
    for (std::size_t i = 0; i < u.size(); ++i) {
        const double weighted = u[i] / scales[i] / scales[i];
        along += weighted * y[i];
        size += weighted * u[i];
    }
    return size / along;
}

std::vector<double> Pencil::entry_scales(std::span<const double> v) const {
    PerQuantity sizes(*problem_);
    std::vector<double> scales(v.size());
    for (std::size_t i = 0; i < v.size(); ++i) scales[i] = v[i] / envelope_[i];
    at_shift_.system->measure(scales, std::span<double>(sizes).first(problem_->state_count()));
    sizes = typical_scales(*problem_, sizes);
    for (std::size_t i = 0; i < v.size(); ++i) scales[i] = envelope_[i] * sizes.at(quantities_[i]);
    return scales;
}

std::vector<double> Pencil::vector_of(const Solution& function) {
    const std::span<const double> coefficients = coefficients_of(function);
    std::vector<double> u(size());
    at_shift_.system->start(Solution(*at_shift_.problem, function.mesh(), {coefficients.begin(), coefficients.end()}),
                            u);
    return u;
}

Solution Pencil::function_of(std::span<const double> u, double mu) {
    // A method may use the equations, and so mu, to fill in between the nodes.
    const Solution function = member(mu).system->solution(u);
    const std::span<const double> coefficients = coefficients_of(function);
    return {*problem_, function.mesh(), {coefficients.begin(), coefficients.end()}, {&mu, 1}};
}

}  // namespace bvplab
