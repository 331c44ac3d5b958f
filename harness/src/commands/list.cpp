#include "cli/output.hpp"
#include "cli/plugins.hpp"
#include "cli/problem_source.hpp"
#include "commands/commands.hpp"

#include <bvplab/internal/methods.hpp>
#include <bvplab/internal/spelling.hpp>
#include <reports/csv.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <filesystem>

namespace harness {
namespace {

Usage list_usage() {
    return {"bvplab list [problems|plugins] [OPTION...]",
            "Shows the problems of the catalogue, and the plugins with their options.",
            "bvplab list problems --tags course",
            {{"tags", "T1,T2,...", "only the problems that have one of these tags"},
             plugins_flag,
             {"format", "F", "table, csv or json (table)"}},
            0,
            1};
}

Json problems_of(const bvplab::Registry& registry, const Words& wanted_tags) {
    Json problems = Json::array();
    const auto add = [&](const std::string& name, const bvplab::ProblemHeading& heading, const std::string& file) {
        if (!wanted_tags.empty() && std::ranges::find_first_of(heading.tags, wanted_tags) == heading.tags.end()) return;
        problems.push_back({{"name", name},
                            {"title", heading.title},
                            {"tags", heading.tags},
                            {"source", heading.source},
                            {"notes", heading.notes},
                            {"file", file}});
    };
    for (const std::string& file : bvplab::catalogue_files())
        add(std::filesystem::path(file).stem(), bvplab::read_heading(file), file);
    for (const bvplab::Plugin& plugin : registry.plugins()) {
        if (kind_of(plugin) == bvplab::PluginKind::problem)
            add(plugin.info.name, {plugin.info.summary, {}, {}, {"plugin"}}, plugin.library);
    }
    if (problems.empty() && !wanted_tags.empty())
        throw bvplab::InputError(fmt::format("no problem has the tag {}.", fmt::join(wanted_tags, " or ")));
    return problems;
}

Json plugins_of(const bvplab::Registry& registry) {
    std::vector<const bvplab::Plugin*> sorted;
    for (const bvplab::Plugin& plugin : registry.plugins()) sorted.push_back(&plugin);
    std::ranges::stable_sort(sorted, {}, [](const bvplab::Plugin* plugin) { return kind_of(*plugin); });
    Json plugins = Json::array();
    for (const bvplab::Plugin* plugin : sorted) {
        Json options = Json::array();
        for (const bvplab::Option& option : plugin->info.options) {
            options.push_back(
                {{"name", option.name},
                 {"default", std::visit([](const auto& value) { return Json(value); }, option.default_value)},
                 {"choices", option.choices},
                 {"help", option.help}});
        }
        plugins.push_back({{"name", plugin->info.name},
                           {"kind", kind_name(kind_of(*plugin))},
                           {"summary", plugin->info.summary},
                           {"version", plugin->info.version},
                           {"options", options},
                           {"variants", plugin->info.variants},
                           {"library", plugin->library}});
    }
    return plugins;
}

std::string option_with_values(const Json& option) {
    const Json& value = option["default"];
    const bool is_unset = value.is_number() && std::isnan(value.get<double>());
    std::string text = value.is_string() ? value.get<std::string>()
                       : is_unset        ? "NUMBER"
                                         : fmt::format("{:g}", value.get<double>());
    for (const Json& choice : option["choices"]) text += choice == value ? "" : "|" + choice.get<std::string>();
    return option["name"].get<std::string>() + "=" + text;
}

std::vector<Words> problem_rows(const Json& problems) {
    std::vector<Words> rows{{"problem", "title", "tags"}};
    for (const Json& problem : problems) {
        rows.push_back(
            {problem["name"], problem["title"], fmt::format("{}", fmt::join(problem["tags"].get<Words>(), " "))});
    }
    return rows;
}

std::vector<Words> plugin_rows(const Json& plugins, bool with_a_row_per_option) {
    std::vector<Words> rows{{"kind", "plugin", "summary"}};
    if (!with_a_row_per_option) rows[0].emplace_back("options");
    for (const Json& plugin : plugins) {
        rows.push_back({plugin["kind"], plugin["name"], plugin["summary"]});
        Words options;
        for (const Json& option : plugin["options"]) {
            options.push_back(option_with_values(option));
            if (with_a_row_per_option)
                rows.push_back({"", "", fmt::format("  {}: {}", options.back(), option["help"].get<std::string>())});
        }
        if (!with_a_row_per_option) rows.back().push_back(fmt::format("{}", fmt::join(options, " ")));
    }
    return rows;
}

void print_rows(std::vector<Words> rows, const std::string& format) {
    if (format == "table") return print_table(rows, 3);
    for (Words& row : rows) std::ranges::transform(row, row.begin(), reports::csv_text);
    print_csv(rows);
}

}  // namespace

int list_command(const Words& words) {
    const Arguments arguments(list_usage(), words);
    const std::string format = arguments.choice("format", {"table", "csv", "json"});
    const std::string what = arguments.operands().empty() ? "" : arguments.operands()[0];
    if (!what.empty() && what != "problems" && what != "plugins") {
        throw bvplab::InputError(fmt::format("list shows problems or plugins, not \"{}\".{}", what,
                                             bvplab::did_you_mean(what, {"problems", "plugins"})));
    }
    if (what == "plugins" && arguments.has("tags")) throw bvplab::InputError("--tags selects problems, not plugins.");
    const bvplab::Registry registry = load_registry(arguments.all("plugins"));
    Json all = Json::object();
    if (what != "plugins") all["problems"] = problems_of(registry, arguments.list("tags"));
    if (what != "problems") all.update({{"plugins", plugins_of(registry)}, {"left_out", bvplab::left_out_plugins()}});
    if (format == "json") {
        fmt::print("{}\n", json_line(all));
        return exit_success;
    }
    if (what != "plugins") print_rows(problem_rows(all["problems"]), format);
    if (what.empty()) fmt::print("\n");
    if (what != "problems") print_rows(plugin_rows(all["plugins"], format == "table"), format);
    for (const auto& [name, reason] : bvplab::left_out_plugins()) {
        if (what != "problems")
            fmt::print(format == "table" ? stdout : stderr, "This build leaves out {}, since {}.\n", name, reason);
    }
    return exit_success;
}

}  // namespace harness
