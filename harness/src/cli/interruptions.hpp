#pragma once

#include <array>
#include <csignal>

namespace harness {

/// Catches the signals that ask a program to stop, for as long as it lives.
class Interruptions {
public:
    Interruptions() {
        has_come_ = 0;
        struct sigaction action {};
        action.sa_handler = [](int) { has_come_ = 1; };
        for (std::size_t i = 0; i < signals_.size(); ++i) sigaction(signals_.at(i), &action, &before_.at(i));
    }
    Interruptions(const Interruptions&) = delete;
    Interruptions& operator=(const Interruptions&) = delete;
    ~Interruptions() {
        for (std::size_t i = 0; i < signals_.size(); ++i) sigaction(signals_.at(i), &before_.at(i), nullptr);
    }

    [[nodiscard]] static bool has_come() { return has_come_ != 0; }

private:
    static inline volatile std::sig_atomic_t has_come_ = 0;
    std::array<int, 2> signals_{SIGINT, SIGTERM};
    std::array<struct sigaction, 2> before_{};
};

}  // namespace harness
