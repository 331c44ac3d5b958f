#include "cli/output.hpp"
#include "cli/plugins.hpp"
#include "commands/commands.hpp"
#include "conformance/trials.hpp"
#include "study/workers.hpp"

#include <bvplab/internal/methods.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>

namespace harness {
namespace {

using bvplab::InputError;

Usage plugin_check_usage() {
    return {"bvplab plugin check LIBRARY [OPTION...]",
            "Runs the conformance suite on each plugin of a library or a Python file. Exits with 1 if one fails.",
            "bvplab plugin check my-scheme/build/plugins/my-scheme.so",
            {{"options", "NAME=VALUE,...", "check with these options, in place of each variant"},
             {"only", "CHECK[:TRIAL]", "repeat one check, as a failure names it"},
             {"timeout", "SECONDS", "for one check on one problem (20)"}},
            1,
            1};
}

/// The library's plugins, and the standard ones that they do not replace.
bvplab::Registry registry_with(const bvplab::Registry& tested) {
    bvplab::Registry registry = tested;
    const bvplab::Registry standard = bvplab::Registry::standard();
    for (const bvplab::Plugin& plugin : standard.bundled().plugins()) {
        const auto is_it = [&](const bvplab::Plugin& other) { return other.library == plugin.library; };
        if (plugin.is_bundled && std::ranges::none_of(tested.plugins(), is_it)) registry.add(plugin);
    }
    return registry;
}

/// As --only takes it.
std::string key_of(const Check& check) {
    std::string key;
    for (const char c : check.name) {
        if (c != ',') key += c == ' ' ? '-' : static_cast<char>(std::tolower(c));
    }
    return check.trial.empty() ? key : key + ":" + check.trial;
}

/// It runs in a worker, so that a crash or a hang is one failure. Empty if it passes.
std::string fault_of(const Check& check, const WorkerLimits& limits) {
    const JobEnd end = in_worker(limits, [&] { return check.run().value_or(""); });
    if (end.kind == JobEnd::Kind::done) return end.text;
    if (end.kind != JobEnd::Kind::crashed) return "hung: " + end.text + ". Give every loop a limit, also for NaN";
    return "crashed: " + end.text +
           (end.text.starts_with("it threw") ? ". Return numerical trouble as an Outcome"
                                             : ". Build with -fsanitize=address to find the place");
}

class Examination {
public:
    explicit Examination(const Arguments& arguments)
        : library_(arguments.operands()[0]),
          only_(arguments.text("only")),
          options_(arguments.text("options")),
          limits_{1, arguments.positive("timeout").value_or(20)} {}

    int run() {
        const Check loads{"the library loads", [&]() -> Fault {
                              bvplab::Registry trial;
                              try {
                                  load_plugins(trial, library_);
                              } catch (const InputError& error) {
                                  return error.what();
                              }
                              return trial.warnings().empty() ? Fault() : trial.warnings()[0];
                          }};
        report({&loads, 1}, "");
        bvplab::Registry tested;
        if (failures_ == 0) load_plugins(tested, library_);
        const bvplab::Registry registry = registry_with(tested);
        for (const bvplab::Plugin& plugin : tested.plugins()) {
            const bool has_one = !options_.empty() || plugin.info.variants.empty();
            for (const std::string& variant : has_one ? Words{options_} : plugin.info.variants)
                examine(registry, plugin, variant);
        }
        if (failures_ > 0) fmt::print("{} check{} failed.\n", failures_, failures_ == 1 ? "" : "s");
        if (failures_ > 0) return exit_not_solved;
        if (!only_.empty() && !has_matched_) throw InputError(fmt::format("there is no check {}.", only_));
        fmt::print("{}\n", skipped_.empty() ? "All checks passed."
                                            : fmt::format("No check failed, but {} could not be checked.",
                                                          fmt::join(skipped_, ", ")));
        return exit_success;
    }

private:
    void examine(const bvplab::Registry& registry, const bvplab::Plugin& plugin, const std::string& variant) {
        bvplab::Options(plugin.info.options, variant, plugin.info.name, *layer_trials()[0].problem);
        const std::string method = plugin.info.name + (variant.empty() ? "" : ":" + variant);
        fmt::print("{} {}\n", kind_name(kind_of(plugin)), method);
        if (const std::string lack = variant.empty() ? lacking_option(plugin) : ""; !lack.empty()) {
            fmt::print("  skip  it needs --options: {}\n", lack);
            return skipped_.push_back(method);
        }
        const std::array suites{discretization_checks, nonlinear_checks, linear_checks, problem_checks, mesh_checks};
        const auto suite = plugin.is_eigensolver ? eigensolver_checks : suites.at(plugin.factory.index());
        std::vector<Check> checks = suite({&registry, method, library_});
        std::erase_if(checks, [&](const Check& check) {
            return !only_.empty() && !(key_of(check) + ":").starts_with(only_ + ":");
        });
        has_matched_ = has_matched_ || !checks.empty();
        for (auto first = checks.begin(); first != checks.end();) {
            const auto end =
                std::find_if(first, checks.end(), [&](const Check& check) { return check.name != first->name; });
            if (!report({first, end}, variant) && first->is_basic)
                return fmt::print("  skip  the other checks, until that is mended\n");
            first = end;
        }
    }

    /// Why the plugin cannot be made without options, as a mesh that reads a file cannot.
    [[nodiscard]] std::string lacking_option(const bvplab::Plugin& plugin) const {
        const JobEnd end = in_worker(limits_, [&]() -> std::string {
            try {
                std::visit([&](const auto& make) { make(bvplab::Options(plugin.info.options, "", plugin.info.name)); },
                           plugin.factory);
                return {};
            } catch (const InputError& error) {
                return error.what();
            }
        });
        return end.kind == JobEnd::Kind::done && !plugin.info.options.empty() ? end.text : "";
    }

    /// One line for one check, which stops at the first trial that fails. False if one does.
    bool report(std::span<const Check> trials, const std::string& variant) {
        for (const Check& check : trials) {
            std::string fault = fault_of(check, limits_);
            if (fault.empty()) continue;
            const bool is_remark = fault.starts_with(remark);
            fault.erase(0, is_remark ? remark.size() : 0);
            failures_ += is_remark ? 0 : 1;
            const std::size_t command = fault.find("\tbvplab ");
            fmt::print("  {}  {}: {}{}.\n", is_remark ? "note" : "FAIL", check.name,
                       check.trial.empty() ? "" : "on the problem " + check.trial + ", ", fault.substr(0, command));
            if (has_matched_ && !is_remark) {
                fmt::print("        to repeat:  bvplab plugin check {}{} --only {}\n", shell_word(library_),
                           variant.empty() ? "" : " --options " + shell_word(variant), key_of(check));
            }
            if (command != std::string::npos) fmt::print("        to look:    {}\n", fault.substr(command + 1));
            return is_remark;
        }
        fmt::print("  pass  {}\n", trials[0].name);
        return true;
    }

    std::string library_, only_, options_;
    WorkerLimits limits_;
    std::size_t failures_ = 0;
    Words skipped_;
    bool has_matched_ = false;  ///< Some check of a plugin has been chosen to run.
};

}  // namespace

int plugin_check_command(const Words& words) {
    const Arguments arguments(plugin_check_usage(), words);
    std::error_code ignored;
    if (!std::filesystem::exists(arguments.operands()[0], ignored))
        throw InputError(fmt::format("there is no library {}.", arguments.operands()[0]));
    return Examination(arguments).run();
}

}  // namespace harness
