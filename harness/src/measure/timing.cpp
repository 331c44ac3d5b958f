#include "measure/timing.hpp"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>

namespace harness {
namespace {

class Collector final : public benchmark::BenchmarkReporter {
public:
    bool ReportContext(const Context& /*context*/) override { return true; }
    void ReportRuns(const std::vector<Run>& runs) override {
        for (const Run& run : runs) {
            if (run.run_type == Run::RT_Iteration)
                seconds.push_back(run.real_accumulated_time / static_cast<double>(run.iterations));
        }
    }

    std::vector<double> seconds;
};

double own_seconds(const std::function<double()>& action) {
    const auto start = std::chrono::steady_clock::now();
    const double not_its_own = action();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() - not_its_own;
}

/// `seconds` is about what one call takes.
Timing repeat(const std::function<double()>& action, double seconds) {
    benchmark::ClearRegisteredBenchmarks();
    benchmark::RegisterBenchmark("solve",
                                 [&](benchmark::State& state) {
                                     while (state.KeepRunning()) state.SetIterationTime(own_seconds(action));
                                 })
        ->Iterations(1 + static_cast<int>(1e-3 / std::max(seconds, 1e-6)))
        ->Repetitions(seconds < 5e-3 ? 5 : 3)
        ->UseManualTime();
    Collector collector;
    benchmark::RunSpecifiedBenchmarks(&collector, ".");
    std::vector<double>& times = collector.seconds;
    std::ranges::sort(times);
    const double median = times.at(times.size() / 2);
    return {median, (times[times.size() / 2 + 1] - times[0]) / median};
}

}  // namespace

void prepare_timing() {
    benchmark::CPUInfo::Get();
    benchmark::SystemInfo::Get();
}

Timing time_with_benchmark(const std::function<double()>& action, double first_seconds) {
    // The first call paid for page faults and cold caches, so a short one says little.
    double seconds = first_seconds;
    double own = first_seconds;
    for (int call = 0; call < 2 && seconds < 5e-3; ++call) {
        const auto start = std::chrono::steady_clock::now();
        own = std::min(own, own_seconds(action));
        seconds = std::min(seconds, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    // A machine that stalls slows all repetitions alike, so their spread does not show it.
    Timing best = repeat(action, seconds);
    for (int again = 0; again < 3 && best.seconds > 2 * own && seconds < 0.1; ++again) {
        best = std::min(best, repeat(action, seconds), [](Timing a, Timing b) { return a.seconds < b.seconds; });
    }
    return best;
}

}  // namespace harness
