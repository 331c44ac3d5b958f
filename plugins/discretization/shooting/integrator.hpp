#pragma once

#include <bvplab/mesh.hpp>
#include <bvplab/samples.hpp>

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
    /// One step between two points of an interval. Only dopri5 fills `error`, which may be nullptr.
    void step(const bvplab::Mesh& mesh, std::size_t interval, double from, double to, State& state,
              State* error = nullptr);

private:
    struct Steppers;
    void slope(const State& state, State& derivative, double x);

    const bvplab::Problem* problem_;
    Method method_;
    bvplab::Samples samples_;
    double point_;
    std::vector<double> constants_;
    std::unique_ptr<Steppers> steppers_;
};

}  // namespace shooting
