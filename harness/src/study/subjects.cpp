#include "study/plan.hpp"
#include "study/workers.hpp"

#include <bvplab/internal/document.hpp>
#include <bvplab/internal/methods.hpp>
#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>

#include <filesystem>
#include <set>

namespace harness {
namespace {

namespace fs = std::filesystem;
using bvplab::InputError;

constexpr std::size_t most_subjects = 5000;

Words files_with_tag(const std::string& tag, Words& known_tags) {
    Words files;
    for (const std::string& file : bvplab::catalogue_files()) {
        const Words tags = bvplab::read_heading(file).tags;
        if (std::ranges::count(tags, tag) > 0) files.push_back(file);
        known_tags.insert(known_tags.end(), tags.begin(), tags.end());
    }
    return files;
}

/// What ProblemSource takes for each problem of a choice. A path comes before a name, and a name before a tag.
Words resolve(const ProblemChoice& choice, const bvplab::Registry& registry) {
    Words plugins;
    for (const bvplab::Plugin& plugin : registry.plugins()) {
        if (kind_of(plugin) == bvplab::PluginKind::problem) plugins.push_back(plugin.info.name);
    }
    Words files = bvplab::catalogue_files();
    const std::string path = fs::path(choice.folder) / choice.selector;
    std::error_code ignored;
    if (!choice.is_tag) {
        if (choice.selector == "all") {
            files.insert(files.end(), plugins.begin(), plugins.end());
            return files;
        }
        if (fs::exists(path, ignored) && !fs::is_directory(path, ignored)) return {path};
        if (std::ranges::count(plugins, choice.selector) > 0) return {choice.selector};
        const auto named = std::ranges::find_if(
            files, [&](const std::string& file) { return fs::path(file).stem() == choice.selector; });
        if (named != files.end()) return {*named};
    }
    Words known;
    Words found = choice.selector == "plugin" ? plugins : files_with_tag(choice.selector, known);
    if (found.empty() && !choice.is_tag) {
        for (const auto& entry : fs::directory_iterator(path, ignored)) {
            if (entry.path().extension() == ".toml") found.push_back(entry.path());
        }
        std::ranges::sort(found);
        for (const std::string& file : files) known.push_back(fs::path(file).stem());
    }
    if (!found.empty()) return found;
    throw InputError(fmt::format("{}there is no {} \"{}\".{} \"bvplab list problems\" shows the catalogue.",
                                 choice.where, choice.is_tag ? "tag" : "problem, tag or file", choice.selector,
                                 bvplab::did_you_mean(choice.selector, known)));
}

Words parameter_names(const ProblemSource& source) {
    Words names;
    if (source.plugin() != nullptr) {
        for (const bvplab::Option& option : source.plugin()->info.options) names.push_back(option.name);
        return names;
    }
    const auto problem = source.make({});
    for (const auto& parameter : problem->shape().parameters) names.push_back(parameter.name);
    return names;
}

/// Of the many values of a study, the message names those that the problem cannot take.
std::unique_ptr<bvplab::Problem> problem_of(const Subject& subject) try {
    return subject.source->make(subject.reading);
} catch (const InputError& error) {
    if (!subject.names.contains("parameters")) throw;
    throw InputError(
        fmt::format("{}\nThat is with the parameters {}.", error.what(), json_line(subject.names["parameters"])));
}

Subject make_subject(const std::shared_ptr<const ProblemSource>& source, const Assignments& settings,
                     const Assignments& manufactured, const Request& request) {
    Subject subject{source, {{}, manufactured}, {{"problem", source->name()}}, {}};
    for (const auto& [name, text] : std::map(settings.begin(), settings.end())) {
        subject.reading.settings.push_back({name, text});
        const auto number = bvplab::parse_number(text);
        subject.names["parameters"][name] = number ? Json(*number) : Json(text);
    }
    for (const auto& [name, text] : std::map(manufactured.begin(), manufactured.end()))
        subject.names["manufactured"][name] = text;
    subject.fingerprint = digest(source->contents());
    if (source->plugin() == nullptr) {
        const auto problem = problem_of(subject);
        subject.is_eigenproblem = problem->shape().eigenvalue_power > 0;
        for (const std::string& file : notes_of(*problem)->data_files)
            subject.fingerprint = digest(subject.fingerprint + bvplab::read_input_file(file));
        for (const auto& [name, text] : settings) {
            if (!bvplab::parse_number(text)) subject.values[name] = problem->parameter(name).value_or(NAN);
        }
        return subject;
    }
    const JobEnd end = in_worker({1, request.timeout, request.memory}, [&]() -> std::string {
        try {
            return source->make(subject.reading)->shape().eigenvalue_power > 0 ? "eigen" : "solve";
        } catch (const InputError& error) {
            return error.what();
        }
    });
    subject.is_eigenproblem = end.text == "eigen";
    if (end.kind == JobEnd::Kind::done && end.text != "eigen" && end.text != "solve") throw InputError(end.text);
    return subject;
}

}  // namespace

std::vector<Subject> choose_subjects(const Request& request, const bvplab::Registry& registry) {
    std::vector<Subject> subjects;
    std::map<std::string, std::shared_ptr<const ProblemSource>> by_name;
    std::set<std::string> seen;
    Words all_parameters;
    for (const ProblemChoice& choice :
         request.problems.empty() ? std::vector<ProblemChoice>{{"course", {}, {}, true}} : request.problems) {
        for (const std::string& file : resolve(choice, registry)) {
            const auto source = std::make_shared<const ProblemSource>(file, registry);
            const ProblemSource& namesake = *by_name.emplace(source->name(), source).first->second;
            if (namesake.contents() != source->contents()) {
                throw InputError(fmt::format("{}{} and {} are both named {}. Rename one of them.", choice.where,
                                             namesake.file(), source->file(), source->name()));
            }
            Grid grid = choice.parameters;
            for (const std::string& name : request.parameters.empty() ? Words() : parameter_names(*source)) {
                all_parameters.push_back(name);
                const auto shared = std::ranges::find(request.parameters, name, &Grid::value_type::first);
                if (shared != request.parameters.end() && std::ranges::count(grid, name, &Grid::value_type::first) == 0)
                    grid.push_back(*shared);
            }
            const std::vector<Assignments> settings = combinations(grid);
            if (subjects.size() + settings.size() > most_subjects) {
                throw InputError(
                    fmt::format("{}with their parameter values, the problems are more than the limit of {}.",
                                choice.where, most_subjects));
            }
            for (const Assignments& setting : settings) {
                Subject subject = make_subject(source, setting, choice.manufactured, request);
                if (seen.insert(json_line(subject.names)).second) subjects.push_back(std::move(subject));
            }
        }
    }
    for (const auto& axis : request.parameters) {
        if (std::ranges::count(all_parameters, axis.first) > 0) continue;
        throw InputError(fmt::format("none of the problems has a parameter \"{}\".{}", axis.first,
                                     bvplab::did_you_mean(axis.first, all_parameters)));
    }
    return subjects;
}

}  // namespace harness
