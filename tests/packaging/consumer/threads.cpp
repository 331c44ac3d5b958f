// Threads share problems and the standard registry, which the first of them loads.
#include <bvplab/bvplab.hpp>

#include <atomic>
#include <cmath>
#include <thread>

int main() {
    const auto rod = bvplab::load_problem("rod-radiation");
    const auto wave = bvplab::load_problem("standing-wave");
    std::atomic<int> right = 0;
    const auto work = [&] {
        for (const char* method : {"collocation", "fd", "shooting"}) {
            for (const char* solver : {"newton", "broyden"}) {
                const bvplab::Result result =
                    solve(*rod, {.tolerance = 1e-4, .discretization = method, .nonlinear = solver});
                right += std::abs(result.solution(0, 0, 1) + 41.74398) < 0.02 ? 1 : 0;
            }
        }
        right += std::abs(eigenvalues(*wave, 2).eigenvalues[0] - 0.5235988) < 1e-6 ? 1 : 0;
    };
    std::vector<std::thread> threads(4);
    for (std::thread& thread : threads) thread = std::thread(work);
    for (std::thread& thread : threads) thread.join();
    return right == 4 * 7 ? 0 : 1;
}
