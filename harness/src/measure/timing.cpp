#include "measure/timing.hpp"

#include "measure/timer.hpp"

#include <bvplab/internal/methods.hpp>

#include <dlfcn.h>
#include <unistd.h>
#include <algorithm>
#include <chrono>

namespace harness {
namespace {

/// Google Benchmark takes a default for each of its flags from the environment as it is loaded, and a study has its
/// own.
void forget_benchmark_settings() {
    std::vector<std::string> names;
    for (char** entry = environ; *entry != nullptr; ++entry) {
        const std::string_view text(*entry);
        if (text.starts_with("BENCHMARK_") || text.starts_with("V="))
            names.emplace_back(text.substr(0, text.find('=')));
    }
    for (const std::string& name : names) unsetenv(name.c_str());
}

Repeat timer() {
    static const Repeat loaded = [] {
        forget_benchmark_settings();
        void* library = dlopen((bvplab::library_folder() + "/bvplab/timer.so").c_str(), RTLD_NOW);
        void* entry = library != nullptr ? dlsym(library, "bvplab_timer") : nullptr;
        if (entry == nullptr)
            throw bvplab::InputError(std::string("a study needs its timer, which cannot be loaded: ") + dlerror());
        return reinterpret_cast<Repeat (*)()>(entry)();
    }();
    return loaded;
}

double own_seconds(const std::function<double()>& action) {
    const auto start = std::chrono::steady_clock::now();
    const double not_its_own = action();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() - not_its_own;
}

/// `seconds` is about what one call takes.
Timing repeat(const std::function<double()>& action, double seconds) {
    std::vector<double> times = timer()([&] { return own_seconds(action); },
                                        1 + static_cast<int>(1e-3 / std::max(seconds, 1e-6)), seconds < 5e-3 ? 5 : 3);
    std::ranges::sort(times);
    const double median = times.at(times.size() / 2);
    return {median, (times[times.size() / 2 + 1] - times[0]) / median};
}

}  // namespace

void prepare_timing() { timer(); }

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
