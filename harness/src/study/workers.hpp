#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace harness {

struct WorkerLimits {
    std::size_t jobs = 1;
    double timeout = 30;        ///< In seconds, for one job. Its timing may take several times that.
    std::size_t memory = 4096;  ///< In MiB.
};

/// How a job ended.
struct JobEnd {
    enum class Kind { done, crashed, timed_out };

    Kind kind;
    std::string text;  ///< Its one line of output, or the cause of its death.
};

/// Does one job in a worker. Once `hush` has returned, and until the job ends, no other worker runs.
using Job = std::function<std::string(std::size_t job, const std::function<void()>& hush)>;

/// Runs each batch of jobs in order, in a process of its own that is replaced if it dies. `ended` is called in this
/// process. Returns false if a signal such as Ctrl-C stopped it early.
bool run_in_workers(const std::vector<std::vector<std::size_t>>& batches, const WorkerLimits& limits, const Job& job,
                    const std::function<void(std::size_t job, JobEnd end)>& ended);

/// Runs `action` in a worker, so that a faulty plugin cannot take this process down.
JobEnd in_worker(const WorkerLimits& limits, const std::function<std::string()>& action);

}  // namespace harness
