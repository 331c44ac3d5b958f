#include "conformance/jacobian.hpp"

#include <bvplab/internal/methods.hpp>

#include <fmt/format.h>

#include <cmath>

namespace harness {

/// Solving J x = (r(u + e v) - r(u - e v)) / 2e must give back v. This covers an elimination in solve() too.
Fault jacobian_fault(bvplab::DiscreteSystem& system, const bvplab::Registry& registry) {
    const std::size_t size = system.size();
    const auto residual_at = [&](double step) {
        std::vector<double> u(size);
        std::vector<double> r(size, NAN);
        for (std::size_t i = 0; i < size; ++i) u[i] = 0.5 + 0.01 * scatter(i) + step * scatter(i + size);
        step == 0 ? system.linearize(u, r) : system.residual(u, r);
        return r;
    };
    constexpr double step = 1e-6;
    const std::vector<double> above = residual_at(step);
    std::vector<double> change = residual_at(-step);
    const std::vector<double> r = residual_at(0);
    for (std::size_t i = 0; i < size; ++i) {
        if (std::isnan(above[i])) return fmt::format("residual() leaves row {} unset or NaN", i);
        if (!(std::abs((above[i] + change[i]) / 2 - r[i]) < 1e-7 * (1 + std::abs(r[i]))))
            return fmt::format("linearize() and residual() disagree on the residual of row {}", i);
        change[i] = (above[i] - change[i]) / (2 * step);
    }
    const char* advice = "Check linearize(), or that depends_on() lists every entry that a row reads";
    const auto linear = bvplab::create<bvplab::LinearSolver>(registry.bundled(), "sparse-lu");
    std::vector<double> x(size);
    if (!linear->prepare(system.matrix()).solved() || !system.solve(*linear, change, x).solved())
        return fmt::format("the Jacobian is singular. {}", advice);
    for (std::size_t i = 0; i < size; ++i) {
        const double misfit = std::abs(x[i] - scatter(i + size));
        if (!(misfit < 1e-5))
            return fmt::format(
                "the Jacobian differs from differences of the residual, by {:.1e} in entry {} of a step. {}", misfit, i,
                advice);
    }
    return std::nullopt;
}

}  // namespace harness
