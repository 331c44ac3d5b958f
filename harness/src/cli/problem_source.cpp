#include "cli/problem_source.hpp"

#include <bvplab/internal/document.hpp>
#include <bvplab/internal/methods.hpp>

#include <fmt/format.h>

#include <filesystem>

namespace harness {
namespace {

std::string option_text(const std::vector<bvplab::Setting>& settings) {
    std::map<std::string, std::string> values;
    for (const bvplab::Setting& setting : settings) {
        values[setting.name] = std::visit([](const auto& value) { return fmt::format("{}", value); }, setting.value);
    }
    std::string text;
    for (const auto& [name, value] : values) text += fmt::format("{}{}={}", text.empty() ? "" : ",", name, value);
    return text;
}

}  // namespace

ProblemSource::ProblemSource(const std::string& file_or_name, const bvplab::Registry& registry) {
    std::error_code ignored;
    for (const bvplab::Plugin& plugin : registry.plugins()) {
        const bool is_named = kind_of(plugin) == bvplab::PluginKind::problem && plugin.info.name == file_or_name;
        if (is_named && !std::filesystem::is_regular_file(file_or_name, ignored)) plugin_ = &plugin;
    }
    file_ = plugin_ != nullptr ? plugin_->library : bvplab::find_problem_file(file_or_name);
    const std::filesystem::path path(file_);
    name_ = plugin_ != nullptr ? file_or_name : (path.extension() == ".toml" ? path.stem() : path.filename()).string();
    if (plugin_ == nullptr && path.extension() == ".so")
        throw bvplab::InputError(
            fmt::format("{0} is a plugin library. Give the problem's name, and --plugins {0}", file_));
    if (plugin_ == nullptr) contents_ = bvplab::read_input_file(file_);
}

ProblemSource::ProblemSource(const std::string& name, std::string contents)
    : name_(name), file_(name), contents_(std::move(contents)) {
    keep();
}

std::shared_ptr<const bvplab::Problem> ProblemSource::shared(const bvplab::ReadOptions& options) const {
    return kept_ && options.settings.empty() && options.manufactured.empty() ? kept_ : make(options);
}

std::unique_ptr<bvplab::Problem> ProblemSource::make(const bvplab::ReadOptions& options) const {
    if (plugin_ == nullptr) return bvplab::read_problem(contents_, file_, options);
    if (!options.manufactured.empty())
        throw bvplab::InputError(name_ + " is a plugin, and a manufactured solution needs a problem file.");
    const std::string text = option_text(options.settings);
    const bvplab::Options given(plugin_->info.options, text, name_);
    std::vector<bvplab::Parameter> parameters;
    for (const bvplab::Option& option : plugin_->info.options) {
        if (std::holds_alternative<double>(option.default_value))
            parameters.push_back({option.name, given.real(option.name)});
        if (std::holds_alternative<int>(option.default_value))
            parameters.push_back({option.name, static_cast<double>(given.integer(option.name))});
    }
    return with_parameters(bvplab::create<bvplab::Problem>(*plugin_, text), parameters, bvplab::constant_value);
}

bvplab::Family ProblemSource::family(const bvplab::ReadOptions& options, const std::string& parameter) const {
    if (plugin_ == nullptr) return bvplab::read_family(contents_, file_, options, parameter);
    return [this, options, parameter](double value) {
        bvplab::ReadOptions changed = options;
        changed.settings.push_back({parameter, value});
        return make(changed);
    };
}

bvplab::Probe ProblemSource::probe(const bvplab::ProbeText& text, const bvplab::ReadOptions& options) const {
    return plugin_ == nullptr ? read_probe(text, contents_, file_, options) : read_probe(text, *make(options));
}

std::vector<bvplab::Setting> settings_of(const Arguments& arguments) {
    std::vector<bvplab::Setting> settings;
    for (const std::string& text : arguments.all("set")) {
        const auto [name, value] = name_and_value(text, "set");
        settings.push_back({name, value});
    }
    return settings;
}

double parameter_value(const ProblemSource& source, const std::vector<bvplab::Setting>& settings,
                       const std::string& name) {
    if (const auto value = source.make({settings})->parameter(name)) return *value;
    throw bvplab::InputError(fmt::format("{} has no real parameter \"{}\".", source.name(), name));
}

}  // namespace harness
