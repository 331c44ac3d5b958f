#include "integrator.hpp"

#include <boost/numeric/odeint/stepper/euler.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4_classic.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

#include <algorithm>

namespace shooting {

namespace odeint = boost::numeric::odeint;

struct Integrator::Steppers {
    template <template <class...> class Stepper>
    using Resizing = Stepper<State, double, State, double, odeint::range_algebra, odeint::default_operations,
                             odeint::always_resizer>;

    Resizing<odeint::euler> euler;
    Resizing<odeint::runge_kutta4_classic> rk4;
    Resizing<odeint::runge_kutta_dopri5> dopri5;
    State slope, error;
};

Integrator::Integrator(const bvplab::Problem& problem, Method method)
    : problem_(&problem),
      method_(method),
      samples_(problem, std::span(problem.shape().interval).first(1)),
      point_(problem.left()),
      steppers_(std::make_unique<Steppers>()) {}

Integrator::~Integrator() = default;

void Integrator::set_constants(std::span<const double> constants) {
    constants_.assign(constants.begin(), constants.end());
}

void Integrator::slope(const State& state, State& derivative, double x) {
    const std::size_t n = problem_->state_count();
    const std::size_t columns = state.size() / n - 1;
    if (x != point_) samples_.move_to({&(point_ = x), 1});
    std::copy_n(state.begin(), n, samples_.states().begin());
    columns > 0 ? samples_.evaluate_with_jacobian(constants_) : samples_.evaluate(constants_);

    std::copy(state.begin() + 1, state.end(), derivative.begin());
    for (std::size_t function = 0; function < problem_->function_count(); ++function) {
        const std::size_t top = problem_->first_state(function + 1) - 1;
        derivative[top] = samples_.f(function, 0);
        for (std::size_t column = 1; column <= columns; ++column) derivative[column * n + top] = 0;
    }
    const auto& entries = problem_->shape().jacobian;
    for (std::size_t e = 0; columns > 0 && e < entries.size(); ++e) {
        const std::size_t top = problem_->first_state(entries[e].equation + 1) - 1;
        const std::size_t quantity = entries[e].quantity;
        if (quantity >= n)
            derivative[(1 + columns - constants_.size() + quantity - n) * n + top] += samples_.jacobian(e, 0);
        for (std::size_t column = 1; quantity < n && column <= columns; ++column) {
            derivative[column * n + top] += samples_.jacobian(e, 0) * state[column * n + quantity];
        }
    }
}

void Integrator::step(const bvplab::Mesh& mesh, std::size_t interval, double from, double to, State& state,
                      State* error) {
    const double first = mesh.point(interval, 0);
    const double last = mesh.point(interval, 1);
    const auto system = [&](const State& z, State& derivative, double x) {
        slope(z, derivative, std::min(std::max(x, first), last));
    };
    State& derivative = steppers_->slope;
    derivative.resize(state.size());
    system(state, derivative, from);
    if (method_ == Method::euler) return steppers_->euler.do_step(system, state, derivative, from, to - from);
    if (method_ == Method::rk4) return steppers_->rk4.do_step(system, state, derivative, from, to - from);
    State& estimate = error != nullptr ? *error : steppers_->error;
    estimate.resize(state.size());
    steppers_->dopri5.do_step(system, state, derivative, from, to - from, estimate);
}

}  // namespace shooting
