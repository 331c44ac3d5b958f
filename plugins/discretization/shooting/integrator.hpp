#pragma once

#include <bvplab/mesh.hpp>

#include <memory>
#include <vector>

namespace shooting {

enum class Method { euler, rk4, dopri5 };

constexpr int order_of(Method method) { return method == Method::euler ? 1 : method == Method::rk4 ? 4 : 5; }

/// Takes steps of z' = F(x, z, p) with Boost.Odeint. A state vector holds z, and then any number of columns of
/// dz/dv, which follow the variational equations. The last columns are those of the constants p.
class Integrator {
public:
    using State = std::vector<double>;

    Integrator(const bvplab::Problem& problem, Method method);
    ~Integrator();

    void set_constants(std::span<const double> constants);
    /// Stands at the left end of an interval, with this state.
    void enter(const bvplab::Mesh& mesh, std::size_t interval, const State& state);
    /// Tries a step to `x` within that interval, and returns the state there.
    const State& try_step(double x);
    /// Stands at the end of the step last tried.
    void advance();

    [[nodiscard]] double x() const { return x_; }
    [[nodiscard]] const State& state() const { return state_; }
    /// For dopri5 only, of the step last tried: its estimated error, and its dense output.
    [[nodiscard]] const State& error() const { return error_; }
    void interpolate(double x, State& state) const;

private:
    struct Steppers;
    void find_slope(const State& state, State& derivative, double x);

    const bvplab::Problem* problem_;
    Method method_;
    std::unique_ptr<bvplab::Evaluator> evaluator_;
    double point_;  ///< The evaluator's.
    std::vector<double> constants_, f_, jacobian_;
    std::vector<std::size_t> last_states_;  ///< Of each function.
    std::unique_ptr<Steppers> steppers_;
    double first_ = 0, last_ = 0;  ///< Where the equations may be evaluated, in the interval entered.
    double x_ = 0, next_x_ = 0;
    State state_, slope_, next_state_, next_slope_, error_;
    bool has_slope_ = false;
};

}  // namespace shooting
