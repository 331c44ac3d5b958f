#include "cli/output.hpp"
#include "commands/commands.hpp"
#include "conformance/suite.hpp"
#include "study/folder.hpp"
#include "study/workers.hpp"

#include <bvplab/internal/methods.hpp>
#include <bvplab/internal/problem_notes.hpp>
#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>

#include <filesystem>

namespace harness {
namespace {

namespace fs = std::filesystem;
using bvplab::InputError;

std::string replaced(std::string text, const std::string& old, const std::string& with) {
    for (std::size_t at = 0; (at = text.find(old, at)) != std::string::npos; at += with.size())
        text.replace(at, old.size(), with);
    return text;
}

std::string template_text(const std::string& file, const std::string& name) {
    const std::string path = bvplab::data_folder() + "/templates/" + file;
    const std::string text = contents_of(path);
    if (text.empty()) throw InputError(fmt::format("the template {} is missing from this installation.", path));
    return replaced(replaced(text, "my-plugin", name), "@PREFIX@", fs::path(bvplab::library_folder()).parent_path());
}

void require_usable_name(const std::string& kind, const std::string& name) {
    const bool is_plain =
        !name.empty() && name[0] != '-' &&
        name.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_") == std::string::npos;
    if (!is_plain) throw InputError(fmt::format("\"{}\" is no plugin name: use letters, digits, '-' and '_'.", name));
    for (const char* reserved : {"all", "clean", "help", "install", "package", "test", "none"}) {
        if (name == reserved)
            throw InputError(fmt::format("CMake or bvplab keeps the name {} for itself. Choose another.", name));
    }
    const bvplab::Registry registry = bvplab::Registry::standard();
    for (const bvplab::Plugin& plugin : registry.plugins()) {
        if (plugin.info.name == name && kind_name(kind_of(plugin)) == kind)
            throw InputError(fmt::format("the name {} is taken by {}.", name, plugin.library));
    }
}

/// The library's plugins, and the standard ones that they do not replace.
bvplab::Registry registry_with(const bvplab::Registry& tested) {
    bvplab::Registry registry = tested;
    const bvplab::Registry standard = bvplab::Registry::standard();
    for (const bvplab::Plugin& plugin : standard.plugins()) {
        const auto is_namesake = [&](const bvplab::Plugin& other) {
            return other.info.name == plugin.info.name && kind_of(other) == kind_of(plugin);
        };
        if (std::ranges::none_of(tested.plugins(), is_namesake)) registry.add(plugin);
    }
    return registry;
}

/// Each check runs in a worker, so that a crash or a hang is one failure.
std::size_t run_checks(const std::vector<Check>& checks, const WorkerLimits& limits) {
    std::size_t failures = 0;
    for (const Check& check : checks) {
        const JobEnd end = in_worker(limits, [&] { return check.run().value_or(""); });
        const std::string fault =
            end.kind == JobEnd::Kind::done ? end.text
            : end.kind == JobEnd::Kind::crashed
                ? "crashed: " + end.text +
                      (end.text.starts_with("it threw") ? ". Return numerical trouble as an Outcome"
                                                        : ". Build with -fsanitize=address to find the place")
                : "hung: " + end.text + ". Give every loop a limit, also for NaN";
        fmt::print("  {}  {}{}\n", fault.empty() ? "pass" : "FAIL", check.name,
                   fault.empty() ? "" : ": " + fault + ".");
        failures += fault.empty() ? 0 : 1;
    }
    return failures;
}

}  // namespace

int plugin_new_command(const Words& words) {
    const Arguments arguments({"bvplab plugin new KIND NAME",
                               "Makes the CMake project NAME/ with a working plugin, ready to be edited.\n"
                               "KIND is discretization, nonlinear, linear or problem.",
                               "bvplab plugin new discretization my-scheme",
                               {},
                               2,
                               2},
                              words);
    const std::string& kind = arguments.operands()[0];
    const fs::path folder = fs::path(arguments.operands()[1] + "/").parent_path();
    const std::string name =
        arguments.operands()[1].find("..") == std::string::npos ? folder.filename().string() : arguments.operands()[1];
    const Words kinds{"discretization", "nonlinear", "linear", "problem"};
    if (std::ranges::count(kinds, kind) == 0) {
        throw InputError(fmt::format("the kind must be one of {}, not \"{}\".{}", fmt::join(kinds, ", "), kind,
                                     bvplab::did_you_mean(kind, kinds)));
    }
    require_usable_name(kind, name);
    std::error_code error;
    if (fs::exists(folder, error) && !(fs::is_directory(folder, error) && fs::is_empty(folder, error))) {
        throw InputError(fmt::format("{} exists already, and is left as it is. Choose another name.", folder.string()));
    }
    const std::string project = template_text("CMakeLists.txt.in", name);
    const std::string source = template_text(kind + ".cpp", name);
    fs::create_directories(folder, error);
    write_file(folder / "CMakeLists.txt", project);
    write_file(folder / (name + ".cpp"), source);
    fmt::print(
        "Made {0}/, with the code in {0}/{1}.cpp. To build, check and study it:\n\n"
        "  cmake -S {0} -B {0}/build && cmake --build {0}/build\n"
        "  bvplab plugin check {0}/build/plugins/{1}.so\n"
        "  bvplab study --plugins {0}/build/plugins{2} --out results\n",
        folder.string(), name, kind == "problem" ? " --problems " + name : "");
    return exit_success;
}

int plugin_check_command(const Words& words) {
    const Arguments arguments({"bvplab plugin check LIBRARY",
                               "Runs the conformance suite on each plugin of a library. Exits with 1 if one fails.",
                               "bvplab plugin check my-scheme/build/plugins/my-scheme.so",
                               {{"timeout", "SECONDS", "for one check (20)"}},
                               1,
                               1},
                              words);
    const std::string& library = arguments.operands()[0];
    std::error_code ignored;
    if (!fs::exists(library, ignored)) throw InputError(fmt::format("there is no library {}.", library));
    const WorkerLimits limits{1, arguments.positive("timeout").value_or(20)};
    const Check loads{"the library loads", [&]() -> Fault {
                          bvplab::Registry trial;
                          trial.load(library);
                          return trial.warnings().empty() ? Fault() : trial.warnings()[0];
                      }};
    std::size_t failures = run_checks({loads}, limits);
    bvplab::Registry tested;
    if (failures == 0) tested.load(library);
    const bvplab::Registry registry = registry_with(tested);
    for (const bvplab::Plugin& plugin : tested.plugins()) {
        for (const std::string& variant : plugin.info.variants.empty() ? Words{""} : plugin.info.variants) {
            const std::string method = plugin.info.name + (variant.empty() ? "" : ":" + variant);
            fmt::print("{} {}\n", kind_name(kind_of(plugin)), method);
            const std::array suites{discretization_checks, nonlinear_checks, linear_checks, problem_checks};
            failures += run_checks(suites.at(plugin.factory.index())(registry, method), limits);
        }
    }
    fmt::print("{}\n", failures == 0 ? "All checks passed."
                                     : fmt::format("{} check{} failed.", failures, failures == 1 ? "" : "s"));
    return failures == 0 ? exit_success : exit_not_solved;
}

}  // namespace harness
