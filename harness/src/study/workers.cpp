#include "study/workers.hpp"

#include "cli/interruptions.hpp"

#include <fmt/format.h>

#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <cstring>
#include <deque>
#include <list>
#include <span>
#include <system_error>

namespace harness {
namespace {

// A worker's lines start with one of these.
constexpr char asks_for_quiet = 'Q';
constexpr char has_result = 'R';
constexpr char has_thrown = 'E';

constexpr double timeouts_for_timing = 6;

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
constexpr bool can_cap_memory = false;  // The sanitizers reserve terabytes of addresses.
#else
constexpr bool can_cap_memory = true;
#endif

void send_line(int socket, char kind, std::string text) {
    std::ranges::replace(text, '\n', ' ');
    text = kind + text + '\n';
    for (std::size_t sent = 0; sent < text.size();) {
        const ssize_t count = send(socket, text.data() + sent, text.size() - sent, MSG_NOSIGNAL);
        if (count < 0 && errno != EINTR) _exit(1);
        sent += static_cast<std::size_t>(std::max<ssize_t>(count, 0));
    }
}

[[noreturn]] void work(int socket, pid_t parent, std::span<const std::size_t> jobs, const WorkerLimits& limits,
                       const Job& job) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) _exit(1);
    // A stopped worker in the study's own group would draw a SIGHUP on all of it when its shell exits.
    setpgid(0, 0);
    std::signal(SIGTTOU, SIG_IGN);
    std::signal(SIGINT, SIG_IGN);
    std::signal(SIGTERM, SIG_IGN);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    const rlimit no_core{0, 0};
    const rlimit memory{limits.memory << 20U, limits.memory << 20U};
    setrlimit(RLIMIT_CORE, &no_core);
    if (can_cap_memory) setrlimit(RLIMIT_AS, &memory);
    const auto hush = [&] {
        send_line(socket, asks_for_quiet, "");
        for (char go = 0; read(socket, &go, 1) < 0 && errno == EINTR;) {
        }
    };
    try {
        for (const std::size_t index : jobs) send_line(socket, has_result, job(index, hush));
    } catch (const std::bad_alloc&) {
        send_line(socket, has_thrown, fmt::format("it ran out of memory, at the cap of {} MiB", limits.memory));
    } catch (const std::exception& error) {
        send_line(socket, has_thrown, fmt::format("it threw an exception: {}", error.what()));
    } catch (...) {
        send_line(socket, has_thrown, "it threw an exception");
    }
    _exit(0);
}

class Worker {
public:
    Worker(std::span<const std::size_t> batch, const WorkerLimits& limits, const Job& job)
        : jobs(batch), time_left(limits.timeout) {
        std::array<int, 2> ends{};
        const pid_t parent = getpid();
        std::fflush(nullptr);
        if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0 || (pid = fork()) < 0) {
            throw std::system_error(errno, std::generic_category(), "cannot start a worker");
        }
        if (pid == 0) work(ends[1], parent, batch, limits, job);
        close(ends[1]);
        socket = ends[0];
    }
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;
    ~Worker() {
        if (pid > 0) cause_of_death();
        close(socket);
    }

    /// Kills the worker if it still lives.
    std::string cause_of_death() {
        kill(pid, SIGKILL);
        int status = 0;
        while (waitpid(pid, &status, 0) < 0 && errno == EINTR) {
        }
        pid = 0;
        if (!WIFSIGNALED(status)) return fmt::format("it ended its process, with exit status {}", WEXITSTATUS(status));
        return fmt::format("it died of signal {} ({}){}", WTERMSIG(status), strsignal(WTERMSIG(status)),
                           WTERMSIG(status) == SIGKILL ? ", perhaps for lack of memory" : "");
    }

    std::span<const std::size_t> jobs;  ///< Those still to end.
    double time_left;                   ///< For the first of them. It runs down only while the worker may run.
    pid_t pid = 0;
    int socket = -1;
    std::string received;
    bool is_waiting = false;
};

class Pool {
public:
    Pool(const WorkerLimits& limits, const Job& job, const std::function<void(std::size_t, JobEnd)>& ended)
        : limits_(&limits), job_(&job), ended_(&ended) {}

    bool run(const std::vector<std::vector<std::size_t>>& batches) {
        const Interruptions interruptions;
        for (const auto& batch : batches) {
            if (!batch.empty()) pending_.emplace_back(batch);
        }
        while (!Interruptions::has_come() && !(pending_.empty() && workers_.empty())) {
            for (; quiet_for_ == nullptr && workers_.size() < limits_->jobs && !pending_.empty();
                 pending_.pop_front()) {
                workers_.emplace_back(pending_.front(), *limits_, *job_);
            }
            hand_out_quiet();
            listen();
            workers_.remove_if([](const Worker& worker) { return worker.jobs.empty(); });
        }
        return pending_.empty() && workers_.empty();
    }

private:
    void signal_others(int signal) {
        for (const Worker& worker : workers_) {
            if (&worker != quiet_for_ && worker.pid > 0) kill(worker.pid, signal);
        }
    }

    void hand_out_quiet() {
        const auto next = std::ranges::find_if(workers_, &Worker::is_waiting);
        if (quiet_for_ != nullptr || next == workers_.end()) return;
        workers_.splice(workers_.end(), workers_, next);
        quiet_for_ = &*next;
        signal_others(SIGSTOP);
        next->is_waiting = false;
        next->time_left = timeouts_for_timing * limits_->timeout + 1;
        send(next->socket, "G", 1, MSG_NOSIGNAL);
    }

    void listen() {
        std::vector<Worker*> running;
        std::vector<pollfd> sockets;
        double wait = 0.25;
        for (Worker& worker : workers_) {
            if (quiet_for_ != nullptr && quiet_for_ != &worker) continue;
            running.push_back(&worker);
            sockets.push_back({worker.socket, POLLIN, 0});
            wait = std::min(wait, worker.time_left);
        }
        const auto start = std::chrono::steady_clock::now();
        poll(sockets.data(), sockets.size(), 1 + static_cast<int>(1000 * std::max(wait, 0.0)));
        // A study that was suspended has not used its time.
        const double waited =
            std::min(0.5, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
        for (std::size_t i = 0; i < running.size() && !Interruptions::has_come(); ++i) {
            running[i]->time_left -= waited;
            if (sockets[i].revents != 0) {
                receive(*running[i]);
            } else if (running[i]->time_left < 0) {
                running[i]->cause_of_death();
                abandon(*running[i], {JobEnd::Kind::timed_out,
                                      fmt::format("it did not end within the timeout of {:g} s", limits_->timeout)});
            }
        }
    }

    void receive(Worker& worker) {
        std::array<char, 65536> buffer;
        const ssize_t count = read(worker.socket, buffer.data(), buffer.size());
        if (count < 0 && errno == EINTR) return;
        if (count <= 0) return abandon(worker, {JobEnd::Kind::crashed, worker.cause_of_death()});
        worker.received.append(buffer.data(), static_cast<std::size_t>(count));
        for (std::size_t end = 0; !worker.jobs.empty() && (end = worker.received.find('\n')) != std::string::npos;) {
            const std::string line = worker.received.substr(0, end + 1);
            worker.received.erase(0, end + 1);
            worker.is_waiting = line[0] == asks_for_quiet;
            if (line[0] == has_result) end_job(worker, {JobEnd::Kind::done, line.substr(1, end - 1)});
            if (line[0] == has_thrown) abandon(worker, {JobEnd::Kind::crashed, line.substr(1, end - 1)});
        }
    }

    void end_job(Worker& worker, JobEnd end) {
        (*ended_)(worker.jobs[0], std::move(end));
        worker.jobs = worker.jobs.subspan(1);
        worker.time_left = limits_->timeout;
        if (quiet_for_ != &worker) return;
        signal_others(SIGCONT);
        quiet_for_ = nullptr;
    }

    /// The rest of its batch goes to a new worker.
    void abandon(Worker& worker, JobEnd end) {
        end_job(worker, std::move(end));
        if (!worker.jobs.empty()) pending_.push_front(worker.jobs);
        worker.jobs = {};
    }

    const WorkerLimits* limits_;
    const Job* job_;
    const std::function<void(std::size_t, JobEnd)>* ended_;
    std::deque<std::span<const std::size_t>> pending_;
    std::list<Worker> workers_;
    const Worker* quiet_for_ = nullptr;
};

}  // namespace

bool run_in_workers(const std::vector<std::vector<std::size_t>>& batches, const WorkerLimits& limits, const Job& job,
                    const std::function<void(std::size_t, JobEnd)>& ended) {
    return Pool(limits, job, ended).run(batches);
}

JobEnd in_worker(const WorkerLimits& limits, const std::function<std::string()>& action) {
    JobEnd result{JobEnd::Kind::crashed, {}};
    const bool has_ended = run_in_workers(
        {{0}}, limits, [&](std::size_t, const std::function<void()>&) { return action(); },
        [&](std::size_t, JobEnd end) { result = std::move(end); });
    if (!has_ended) std::raise(SIGINT);
    return result;
}

}  // namespace harness
