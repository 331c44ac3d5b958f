#include "cli/output.hpp"
#include "commands/commands.hpp"
#include "study/folder.hpp"

#include <bvplab/internal/methods.hpp>
#include <bvplab/internal/problem_notes.hpp>
#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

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
        if (plugin.info.name != name || kind_name(kind_of(plugin)) != kind) continue;
        if (!plugin.is_bundled) throw InputError(fmt::format("the name {} is taken by {}.", name, plugin.library));
        warn(fmt::format("note: wherever it is loaded, this plugin will replace the bundled {}.", name));
    }
}

/// The flags of a small study that sets the new plugin beside a bundled one.
std::string first_study(const std::string& kind, const std::string& name) {
    const std::string solvers = " --nonlinear newton --linear sparse-lu";
    if (kind == "problem") return " --problems " + name + solvers;
    if (kind == "mesh") return " --problems cash-02 --discretization fd --mesh uniform," + name + solvers;
    if (kind == "discretization") return " --problems rod,fin --discretization fd," + name + solvers;
    return " --problems rod-radiation --discretization fd" + (kind == "linear"
                                                                  ? " --nonlinear newton --linear thomas," + name
                                                                  : " --linear thomas --nonlinear newton," + name);
}

int new_script(const std::string& kind, const std::string& name, const std::string& file) {
    if (kind == "problem")
        throw InputError("a problem in Python is no plugin. Write a problem file, or use bvplab.solve_bvp.");
    std::error_code error;
    if (fs::exists(fs::symlink_status(file, error)))
        throw InputError(fmt::format("{} exists already, and is left as it is. Choose another name.", file));
    const std::string source = template_text(kind + ".py", name);
    fs::create_directories(fs::path(file).parent_path(), error);
    write_file(file, source);
    fmt::print(
        "Made {0}. To check and study it, with the bvplab of the Python package:\n\n"
        "  bvplab plugin check {0}\n"
        "  bvplab study --plugins {0}{1} --out results\n",
        file, first_study(kind, name));
    return exit_success;
}

}  // namespace

int plugin_new_command(const Words& words) {
    const Arguments arguments({"bvplab plugin new KIND NAME [--python]",
                               "Makes the CMake project NAME/ with a working plugin, ready to be edited.\n"
                               "KIND is discretization, mesh, nonlinear, linear or problem.",
                               "bvplab plugin new discretization my-scheme",
                               {{"python", nullptr, "make the file NAME.py instead, with a method in NumPy"}},
                               2,
                               2},
                              words);
    const std::string& kind = arguments.operands()[0];
    const fs::path folder = fs::path(arguments.operands()[1] + "/").parent_path();
    const std::string name =
        arguments.operands()[1].find("..") == std::string::npos ? folder.filename().string() : arguments.operands()[1];
    const Words kinds{"discretization", "mesh", "nonlinear", "linear", "problem"};
    if (std::ranges::count(kinds, kind) == 0) {
        throw InputError(fmt::format("the kind must be one of {}, not \"{}\".{}", fmt::join(kinds, ", "), kind,
                                     bvplab::did_you_mean(kind, kinds)));
    }
    require_usable_name(kind, name);
    if (arguments.has("python")) return new_script(kind, name, folder.string() + ".py");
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
        folder.string(), name, first_study(kind, name));
    return exit_success;
}

}  // namespace harness
