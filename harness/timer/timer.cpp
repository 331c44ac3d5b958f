// The part of a study that uses Google Benchmark. It is a library of its own, which only a study loads.
#include "measure/timer.hpp"

#include <benchmark/benchmark.h>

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

std::vector<double> repeat(const std::function<double()>& once, int iterations, int repetitions) {
    benchmark::ClearRegisteredBenchmarks();
    benchmark::RegisterBenchmark("solve",
                                 [&](benchmark::State& state) {
                                     while (state.KeepRunning()) state.SetIterationTime(once());
                                 })
        ->Iterations(iterations)
        ->Repetitions(repetitions)
        ->UseManualTime();
    Collector collector;
    benchmark::RunSpecifiedBenchmarks(&collector, ".");
    return collector.seconds;
}

}  // namespace

extern "C" [[gnu::visibility("default")]] harness::Repeat bvplab_timer() {
    benchmark::CPUInfo::Get();
    benchmark::SystemInfo::Get();
    return repeat;
}
