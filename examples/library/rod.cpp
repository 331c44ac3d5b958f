#include <bvplab/bvplab.hpp>

#include <iostream>

int main() {
    // T'' = h (T - 200) + sigma (T^4 - 200^4), T(0) = 300, T(10) = 400. z[0] is T, and z[1] is T'.
    const auto rod = bvplab::make_problem(
        {.interval = {0, 10}, .functions = {{"T", 2}}},
        [](double /*x*/, const auto& z, auto& f) { f[0] = 0.05 * (z[0] - 200) + 2.7e-9 * (pow(z[0], 4) - 1.6e9); },
        [](const auto& at, auto& g) {
            g[0] = at(0)[0] - 300;
            g[1] = at(10)[0] - 400;
        });
    const bvplab::Result result = bvplab::solve(*rod, {.tolerance = 1e-9});
    if (!result.solved()) {
        std::cerr << result.message << '\n';
        return 1;
    }
    std::cout << "T(5) = " << result.solution(5) << ", T'(0) = " << result.solution(0, 0, 1) << '\n';

    // The same rod from the catalogue with another parameter, starting from that solution.
    const auto cooler = bvplab::load_problem("rod-radiation", {{"h", 0.1}});
    std::cout << "T(5) = " << bvplab::solve(*cooler, {.start = &result.solution}).solution(5) << " with h = 0.1\n";
}
