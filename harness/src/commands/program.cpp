#include "cli/output.hpp"
#include "commands/commands.hpp"

#include <bvplab/internal/spelling.hpp>
#include <bvplab/outcome.hpp>

#include <fmt/format.h>

#include <malloc.h>
#include <array>
#include <cstring>

namespace harness {
namespace {

struct Command {
    const char* name;
    int (*run)(const Words&);
    const char* summary;
};

constexpr auto commands = std::to_array<Command>({
    {"solve", solve_command, "solve a boundary value problem"},
    {"sweep", sweep_command, "follow a solution through a parameter, round folds"},
    {"eigen", eigen_command, "find the lowest eigenvalues of an eigenproblem"},
    {"study", study_command, "run combinations of methods on problems, and write a report"},
    {"report", report_command, "make one report from folders of results"},
    {"compare", compare_command, "say what got worse between two folders of results"},
    {"list", list_command, "show the catalogue and the plugins"},
    {"plugin new", plugin_new_command, "start a plugin project"},
    {"plugin check", plugin_check_command, "run the conformance suite on a plugin"},
});

std::string overview(std::string_view prefix) {
    std::string text = "Usage: bvplab COMMAND [ARGUMENT...]\n\nCommands:\n";
    for (const Command& command : commands) {
        if (std::string_view(command.name).starts_with(prefix))
            text += fmt::format("  {:14}{}\n", command.name, command.summary);
    }
    return text +
           fmt::format(
               "\nEach command has --help. Exit status: 0 solved, 1 not solved, 2 bad input.\n\nExample:\n  {}\n",
               prefix.empty() ? "bvplab solve rod --at 0,5,10" : "bvplab plugin new discretization my-scheme");
}

int dispatch(Words words) {
    if (words.empty()) throw bvplab::InputError("a command is missing.\n" + overview(""));
    if (words[0] == "--version") {
        fmt::print("bvplab {}\n", BVPLAB_VERSION);
        return exit_success;
    }
    if (words[0] == "help") {
        words.erase(words.begin());
        words.emplace_back("--help");
    }
    const std::string prefix = words[0] == "plugin" ? "plugin " : "";
    if (!prefix.empty()) words.erase(words.begin());
    if (words.empty()) throw bvplab::InputError("plugin needs new or check.\n" + overview(prefix));
    if (words[0] == "--help" || words[0] == "-h") {
        fmt::print("{}", overview(prefix));
        return exit_success;
    }
    Words names{"plugin"};
    for (const Command& command : commands) {
        if (command.name == prefix + words[0]) return command.run({words.begin() + 1, words.end()});
        names.emplace_back(command.name);
    }
    throw bvplab::InputError(fmt::format("there is no command \"{}\".{} \"bvplab --help\" lists them.",
                                         prefix + words[0], bvplab::did_you_mean(prefix + words[0], names)));
}

}  // namespace

int run_program(const Words& words) {
    // By default glibc hands each large array back to the kernel, and the next mesh pays for its pages again.
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, 1 << 30);
    try {
        const int status = dispatch(words);
        if (std::fflush(stdout) == 0) return status;
        throw bvplab::InputError(fmt::format("cannot write the output: {}.", std::strerror(errno)));
    } catch (const HelpShown&) {
        return exit_success;
    } catch (const bvplab::InputError& error) {
        warn(error.what());
    } catch (const std::system_error& error) {
        warn(error.what());
    } catch (const std::bad_alloc&) {
        warn("this needs more memory than the limit allows. Use fewer intervals or equations.");
    } catch (const std::exception& error) {
        warn(fmt::format("stopped by an exception, probably from a plugin: {}", error.what()));
        return exit_not_solved;
    }
    return exit_bad_input;
}

}  // namespace harness
