#include "eigen/pencil.hpp"

#include "core/numbers.hpp"
#include "eigen/form.hpp"

namespace bvplab {
namespace {

/// So far out, T(mu) v is -mu B v to the last digit, which spares a difference that would cancel.
constexpr double far_in_units = 0x1p200;

}  // namespace

Pencil::Pencil(Run& run, const Discretization& discretization, const Problem& problem, Mesh mesh, double unit)
    : run_(&run),
      discretization_(&discretization),
      problem_(&problem),
      mesh_(std::move(mesh)),
      unit_(unit),
      scales_(typical_scales(problem, PerQuantity(problem))),
      at_shift_(member(0)),
      far_(member(far_in_units * unit)),
      r_(size()) {
    ++run.work.meshes;
    if (Outcome outcome = run.methods.choose_solvers(*at_shift_.system); !outcome.solved())
        throw PencilFailure{std::move(outcome)};
}

Pencil::Member Pencil::member(double mu) const {
    Member made{with_fixed_eigenvalue(*problem_, mu), nullptr};
    made.system = discretization_->discretize(*made.problem, mesh_,
                                              {std::span<const double>(scales_).first(problem_->state_count())});
    return made;
}

bool Pencil::is_affine() {
    std::vector<double> v(size());
    for (std::size_t i = 0; i < v.size(); ++i) v[i] = (0.5 + scattered(i)) * scales_[at_shift_.system->quantity(i)];
    const double mu = 10 * unit_;
    std::vector<double> at_zero(size());
    std::vector<double> at_mu(size());
    member(0).system->residual(v, at_zero);
    member(mu).system->residual(v, at_mu);
    far_.system->residual(v, r_);
    for (std::size_t i = 0; i < v.size(); ++i) {
        const double expected = at_zero[i] + r_[i] * (10 / far_in_units);
        if (!(std::abs(at_mu[i] - expected) <= 1e-11 * (std::abs(at_mu[i]) + std::abs(at_zero[i])))) return false;
    }
    return true;
}

void Pencil::move_to(double shift) {
    const std::vector<double> zero(size());
    Outcome outcome;
    for (const double nudge : {0.0, 1e-13, 1e-6}) {
        shift_ = shift - nudge * std::max(unit_, std::abs(shift));
        at_shift_.system = nullptr;
        at_shift_ = member(shift_);
        Matrix& matrix = at_shift_.system->matrix();
        for (std::size_t i = 0; i < matrix.size(); ++i)
            matrix.column_scales()[i] = scales_.at(at_shift_.system->quantity(i));
        at_shift_.system->linearize(zero, r_);
        ++run_->work.factorizations;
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

void Pencil::solve(std::span<double> y) {
    ++run_->work.residuals;
    ++run_->work.iterations;
    run_->effort += 6 * run_->effort_per_residual * static_cast<double>(mesh_.intervals());
    Outcome outcome = at_shift_.system->solve(run_->methods.linear(), r_, y);
    if (outcome.solved() && !all_finite(y)) outcome = {Status::not_finite, "the shifted equations overflow"};
    if (!outcome.solved()) throw PencilFailure{std::move(outcome)};
}

void Pencil::apply(std::span<const double> v, std::span<double> y) {
    far_.system->residual(v, r_);
    const double factor = -1 / (far_in_units * unit_);
    for (double& value : r_) value *= factor;
    solve(y);
}

void Pencil::apply_locally(std::span<const double> v, std::span<double> y) {
    const double step = 1e-6 * std::max(unit_, std::abs(shift_));
    member(shift_ - step).system->residual(v, r_);
    member(shift_ + step).system->residual(v, y);
    for (std::size_t i = 0; i < r_.size(); ++i) r_[i] = (r_[i] - y[i]) / (2 * step);
    solve(y);
}

std::vector<double> Pencil::entry_scales(std::span<const double> v) const {
    PerQuantity sizes(*problem_);
    at_shift_.system->measure(v, std::span<double>(sizes).first(problem_->state_count()));
    sizes = typical_scales(*problem_, sizes);
    std::vector<double> scales(v.size());
    for (std::size_t i = 0; i < v.size(); ++i) scales[i] = sizes.at(at_shift_.system->quantity(i));
    return scales;
}

std::vector<double> Pencil::vector_of(const Solution& function) {
    const auto first = function.series(0, 0);
    const std::vector<double> coefficients(
        first.data(), first.data() + function.mesh().intervals() * function.state_count() * first.size());
    std::vector<double> u(size());
    at_shift_.system->start(Solution(*at_shift_.problem, function.mesh(), coefficients), u);
    return u;
}

Solution Pencil::function_of(std::span<const double> u, double mu) {
    // A method may use the equations, and so mu, to fill in between the nodes.
    const Solution function = member(mu).system->solution(u);
    const auto first = function.series(0, 0);
    return {*problem_,
            function.mesh(),
            {first.data(), first.data() + function.mesh().intervals() * function.state_count() * first.size()},
            {&mu, 1}};
}

}  // namespace bvplab
