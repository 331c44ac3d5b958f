#include "integrator.hpp"

#include <boost/numeric/odeint/stepper/euler.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4_classic.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

#include <algorithm>
#include <utility>

namespace shooting {

namespace odeint = boost::numeric::odeint;

struct Integrator::Steppers {
    template <template <class...> class Stepper>
    using Resizing = Stepper<State, double, State, double, odeint::range_algebra, odeint::default_operations,
                             odeint::always_resizer>;

    Resizing<odeint::euler> euler;
    Resizing<odeint::runge_kutta4_classic> rk4;
    Resizing<odeint::runge_kutta_dopri5> dopri5;
};

Integrator::Integrator(const bvplab::Problem& problem, Method method)
    : problem_(&problem),
      method_(method),
      evaluator_(problem.evaluator()),
      point_(problem.left()),
      f_(problem.function_count()),
      jacobian_(problem.shape().jacobian.size()),
      steppers_(std::make_unique<Steppers>()) {
    evaluator_->set_points({&point_, 1});
    for (std::size_t function = 0; function < problem.function_count(); ++function)
        last_states_.push_back(problem.first_state(function + 1) - 1);
}

Integrator::~Integrator() = default;

void Integrator::set_constants(std::span<const double> constants) {
    constants_.assign(constants.begin(), constants.end());
    has_slope_ = false;
}

void Integrator::find_slope(const State& state, State& derivative, double x) {
    const std::size_t n = problem_->state_count();
    const std::size_t size = state.size();
    x = std::min(std::max(x, first_), last_);
    if (x != point_) evaluator_->set_points({&(point_ = x), 1});
    evaluator_->evaluate(0, 1, {state.data(), n}, constants_, f_, size > n ? jacobian_ : std::span<double>());

    for (std::size_t first = 0; first < size; first += n) {
        for (std::size_t function = 0, i = first; function < f_.size(); ++function, ++i) {
            for (; i < first + last_states_[function]; ++i) derivative[i] = state[i + 1];
            derivative[i] = first == 0 ? f_[function] : 0;
        }
    }
    const auto& entries = problem_->shape().jacobian;
    for (std::size_t e = 0; size > n && e < entries.size(); ++e) {
        const std::size_t row = last_states_[entries[e].equation];
        const std::size_t quantity = entries[e].quantity;
        if (quantity >= n) derivative[size - (constants_.size() - (quantity - n)) * n + row] += jacobian_[e];
        for (std::size_t first = n; quantity < n && first < size; first += n)
            derivative[first + row] += jacobian_[e] * state[first + quantity];
    }
}

void Integrator::enter(const bvplab::Mesh& mesh, std::size_t interval, const State& state) {
    first_ = mesh.point(interval, 0);
    has_slope_ = has_slope_ && first_ == last_ && x_ == mesh[interval] && state == state_;
    last_ = mesh.point(interval, 1);
    if (has_slope_) return;
    x_ = mesh[interval];
    state_ = state;
    for (State* other : {&slope_, &next_state_, &next_slope_, &error_}) other->resize(state.size());
}

const Integrator::State& Integrator::try_step(double x) {
    const auto system = [this](const State& z, State& derivative, double at) { find_slope(z, derivative, at); };
    if (!std::exchange(has_slope_, true)) system(state_, slope_, x_);
    next_x_ = x;
    if (method_ == Method::euler) {
        steppers_->euler.do_step(system, state_, slope_, x_, next_state_, x - x_);
    } else if (method_ == Method::rk4) {
        steppers_->rk4.do_step(system, state_, slope_, x_, next_state_, x - x_);
    } else {
        steppers_->dopri5.do_step(system, state_, slope_, x_, next_state_, next_slope_, x - x_, error_);
    }
    return next_state_;
}

/// The last stage of a step of dopri5 is the first of the next.
void Integrator::advance() {
    x_ = next_x_;
    state_.swap(next_state_);
    slope_.swap(next_slope_);
    has_slope_ = method_ == Method::dopri5;
}

void Integrator::interpolate(double x, State& state) const {
    state.resize(state_.size());
    steppers_->dopri5.calc_state(x, state, state_, slope_, x_, next_state_, next_slope_, next_x_);
}

}  // namespace shooting
