// Our methods beside loops written for rod-radiation alone, and lambdas beside problem files.
#include <bvplab/bvplab.hpp>

#include <benchmark/benchmark.h>
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/generation.hpp>

#include <array>
#include <cmath>
#include <vector>

namespace {

constexpr double rod_length = 10;
constexpr double left_temperature = 300;
constexpr double right_temperature = 400;
constexpr double ambient = 200;
constexpr double convection = 0.05;
constexpr double radiation = 2.7e-9;

template <class Number>
Number heat_loss(const Number& t) {
    return convection * (t - ambient) + radiation * (t * t * (t * t) - ambient * ambient * ambient * ambient);
}

/// The secant method on T'(0), from two guesses that a person has found not to blow up.
double plain_shooting(double tolerance) {
    namespace odeint = boost::numeric::odeint;
    using State = std::array<double, 2>;
    const auto miss = [&](double slope) {
        State z{left_temperature, slope};
        odeint::integrate_adaptive(
            odeint::make_controlled<odeint::runge_kutta_dopri5<State>>(tolerance / 10, tolerance / 10),
            [](const State& at, State& derivative, double) {
                derivative = {at[1], heat_loss(at[0])};
            },
            z, 0.0, rod_length, 0.1);
        return z[0] - right_temperature;
    };
    std::array slopes{-50.0, -45.0};
    double before = miss(slopes[0]);
    while (std::abs(slopes[1] - slopes[0]) > tolerance / 100 * std::abs(slopes[1])) {
        const double last = miss(slopes[1]);
        slopes = {slopes[1], slopes[1] - last * (slopes[1] - slopes[0]) / (last - before)};
        before = last;
    }
    return slopes[1];
}

/// Central differences, from a straight line to a relative correction of 1e-11.
std::vector<double> plain_newton_thomas(std::size_t intervals) {
    const double h = rod_length / static_cast<double>(intervals);
    std::vector<double> t(intervals + 1);
    std::vector<double> upper(intervals);
    std::vector<double> right_side(intervals);
    for (std::size_t i = 0; i <= intervals; ++i)
        t[i] = std::lerp(left_temperature, right_temperature, static_cast<double>(i) / static_cast<double>(intervals));
    for (double largest = HUGE_VAL; largest > 1e-11 * right_temperature;) {
        for (std::size_t i = 1; i < intervals; ++i) {
            const double residual = (t[i + 1] - t[i]) - (t[i] - t[i - 1]) - h * h * heat_loss(t[i]);
            upper[i] = 1 / (-2 - h * h * (convection + 4 * radiation * t[i] * t[i] * t[i]) - upper[i - 1]);
            right_side[i] = (residual - right_side[i - 1]) * upper[i];
        }
        largest = 0;
        double correction = 0;
        for (std::size_t i = intervals - 1; i > 0; --i) {
            correction = right_side[i] - upper[i] * correction;
            t[i] -= correction;
            largest = std::max(largest, std::abs(correction));
        }
    }
    return t;
}

template <class Action>
void add_timed(const std::string& name, const Action& action) {
    benchmark::RegisterBenchmark(name.c_str(), [=](benchmark::State& state) {
        while (state.KeepRunning()) benchmark::DoNotOptimize(action());
    })->Unit(benchmark::kMicrosecond);
}

/// The counter is the part of the time that went into the framework's checks, which a plain loop does not make.
void add_solve(const std::string& name, const std::shared_ptr<bvplab::Problem>& problem,
               const bvplab::SolveOptions& options) {
    benchmark::RegisterBenchmark(name.c_str(), [=](benchmark::State& state) {
        double checking = 0;
        while (state.KeepRunning()) {
            const bvplab::Result result = solve(*problem, options);
            if (!result.solved()) state.SkipWithError(result.message.c_str());
            checking += result.checking.seconds;
        }
        state.counters["checking"] = {checking, benchmark::Counter::kAvgIterations};
    })->Unit(benchmark::kMicrosecond);
}

template <class Equations>
void add_lambda(const std::string& name, const bvplab::ProblemOutline& outline, double left, double right,
                const Equations& equations) {
    const auto conditions = [left, right, end = outline.interval.back()](const auto& at, auto& g) {
        g[0] = at(0)[0] - left;
        g[1] = at(end)[0] - right;
    };
    add_solve("file/" + name, bvplab::load_problem(name), {});
    add_solve("lambda/" + name, bvplab::make_problem(outline, equations, conditions), {});
}

void add_lambdas() {
    const std::vector<bvplab::Function> y{{"y", 2}};
    add_lambda("rod-radiation", {{0, rod_length}, y}, left_temperature, right_temperature,
               [](double, const auto& z, auto& f) { f[0] = heat_loss(z[0]); });
    add_lambda("bratu-lower", {{0, 1}, y}, 0, 0, [](double, const auto& z, auto& f) { f[0] = -exp(z[0]); });
    const double mu = bvplab::load_problem("cash-23")->parameter("mu").value_or(0);
    add_lambda("cash-23", {{0, 1}, y}, 0, 1, [mu](double, const auto& z, auto& f) { f[0] = mu * sinh(mu * z[0]); });
    const double eps = bvplab::load_problem("cash-02")->parameter("eps").value_or(0);
    add_lambda("cash-02", {.interval = {0, 1}, .functions = y, .linear = true}, 1, 0,
               [eps](double, const auto& z, auto& f) { f[0] = z[1] / eps; });
}

}  // namespace

int main(int argc, char** argv) {
    benchmark::Initialize(&argc, argv);
    const std::shared_ptr<bvplab::Problem> rod = bvplab::load_problem("rod-radiation");
    add_timed("shooting/plain", [] { return plain_shooting(1e-6); });
    add_solve("shooting/ours", rod, {.discretization = "shooting"});
    for (const std::size_t count : {1000, 100'000}) {
        add_timed("fd/plain/" + std::to_string(count), [count] { return plain_newton_thomas(count); });
        add_solve("fd/ours/" + std::to_string(count), rod,
                  {.intervals = count, .discretization = "fd", .estimate_error = false});
    }
    add_lambdas();
    benchmark::RunSpecifiedBenchmarks();
}
