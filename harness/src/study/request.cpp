#include "study/request.hpp"

#include "study/method_text.hpp"

#include <bvplab/internal/document.hpp>
#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

namespace harness {
namespace {

using bvplab::Document;
using bvplab::InputError;

double tolerance_from(const std::string& text, const std::string& what) {
    const double tolerance = positive_number(text, what);
    if (tolerance >= 1) throw InputError(fmt::format("{} are relative errors below 1, and {} is not.", what, text));
    return tolerance;
}

void add_norm(const std::string& text, const std::string& what, std::vector<reports::Norm>& norms) {
    const auto norm = reports::norm_named(text);
    if (!norm) throw InputError(fmt::format("{} are nodes, max, l2 and h1, and \"{}\" is none.", what, text));
    if (std::ranges::count(norms, *norm) == 0) norms.push_back(*norm);
}

bool names_double_mesh(const std::string& text, const std::string& what) {
    if (text != "double-mesh" && text != "best")
        throw InputError(fmt::format("{} must be best or double-mesh, not \"{}\".", what, text));
    return text == "double-mesh";
}

class StudyReader {
public:
    StudyReader(std::string_view contents, const std::string& origin)
        : document_(contents, origin), origin_(origin), folder_(std::filesystem::path(origin).parent_path()) {}

    Request read() {
        if (const toml::node* equations = document_.root().get("equations")) {
            throw document_.error(*equations,
                                  fmt::format("this is a problem file, not a study file. Use --problems {}", origin_));
        }
        const Words keys{"title",   "problems",  "tags",           "parameters", "discretizations", "nonlinear",
                         "linear",  "intervals", "tolerances",     "plugins",    "eigenvalues",     "max_intervals",
                         "timeout", "memory",    "require_orders", "meshes",     "reference",       "norms"};
        document_.allow_only(document_.root(), keys);
        if (const toml::table* parameters = document_.root()["parameters"].as_table()) {
            for (const Document::Item& item : document_.items(*parameters, "parameters")) {
                if (std::ranges::count(keys, item.key) > 0) throw document_.misplaced(item, "parameters");
            }
        }
        if (document_.root().empty())
            throw document_.error(document_.root(), "the study file is empty. For the default study, name no file.");
        Request request;
        for (const Document::Item& item : document_.items(document_.root(), "")) {
            if (item.value->is_array() && item.value->as_array()->empty())
                throw document_.error(*item.value, item.key + " is empty. Leave it out to get the default.");
            for (const toml::node* element : Document::elements(*item.value)) read_element(item.key, *element, request);
            if (item.value->is_array() && is_single(item.key))
                throw document_.error(*item.value, item.key + " takes one value, not a list.");
        }
        return request;
    }

private:
    static bool is_single(const std::string& key) {
        return key == "title" || key == "eigenvalues" || key == "max_intervals" || key == "timeout" ||
               key == "memory" || key == "require_orders" || key == "reference";
    }

    [[nodiscard]] std::string where(const toml::node& node) const {
        return fmt::format("{}:{}: ", origin_, node.source().begin.line);
    }

    [[nodiscard]] std::string scalar(const toml::node& node, const std::string& key) const {
        if (node.is_integer()) return std::to_string(node.as_integer()->get());
        if (node.is_floating_point()) return fmt::format("{}", node.as_floating_point()->get());
        if (!node.is_string()) throw document_.error(node, key + " takes numbers or text.");
        return node.as_string()->get();
    }

    [[nodiscard]] Grid grid(const toml::node& table, const std::string& key) const {
        Grid axes;
        for (const Document::Item& item : document_.items(table, key)) {
            axes.emplace_back(item.key, Words());
            for (const toml::node* value : Document::elements(*item.value))
                axes.back().second.push_back(scalar(*value, item.key));
            if (axes.back().second.empty()) throw document_.error(*item.value, item.key + " has no values.");
        }
        return axes;
    }

    [[nodiscard]] std::string name_in(const toml::node& table, const std::string& key) const {
        const toml::node* name = table.as_table()->get("name");
        if (name == nullptr)
            throw document_.error(table, fmt::format("a table among the {} needs a name = \"...\".", key));
        return document_.text(*name, "name");
    }

    [[nodiscard]] ProblemChoice problem(const toml::node& node) const {
        if (!node.is_table()) return {document_.text(node, "a problem"), where(node), folder_};
        document_.allow_only(*node.as_table(), {"name", "parameters", "manufactured"});
        ProblemChoice choice{name_in(node, "problems"), where(node), folder_};
        if (const toml::node* parameters = node.as_table()->get("parameters"))
            choice.parameters = grid(*parameters, "parameters");
        if (const toml::node* manufactured = node.as_table()->get("manufactured")) {
            for (const Document::Item& item : document_.items(*manufactured, "manufactured"))
                choice.manufactured.emplace_back(item.key, scalar(*item.value, item.key));
        }
        return choice;
    }

    void add_methods(const toml::node& node, const std::string& key, std::vector<MethodChoice>& methods) const {
        if (!node.is_table())
            return methods.push_back({with_path_under(folder_, document_.text(node, "a method")), where(node)});
        const std::string name = name_in(node, key);
        Grid options = grid(node, key);
        std::erase_if(options, [](const auto& axis) { return axis.first == "name"; });
        for (const Assignments& settings : combinations(options)) {
            std::string method = name;
            for (const auto& [option, value] : settings)
                method += fmt::format("{}{}={}", method.find(':') == std::string::npos ? ":" : ",", option, value);
            methods.push_back({with_path_under(folder_, method), where(node)});
        }
        if (methods.size() > most_runs / 10)
            throw document_.error(node, fmt::format("there are more methods than the limit of {}.", most_runs / 10));
    }

    void read_element(const std::string& key, const toml::node& node, Request& request) const {
        const std::string what = where(node) + key;
        if (key == "title") request.title = document_.text(node, key);
        if (key == "problems") request.problems.push_back(problem(node));
        if (key == "tags") request.problems.push_back({document_.text(node, "a tag"), where(node), folder_, true});
        if (key == "parameters") request.parameters = grid(node, key);
        if (key == "discretizations") add_methods(node, key, request.discretizations);
        if (key == "nonlinear") add_methods(node, key, request.nonlinear);
        if (key == "linear") add_methods(node, key, request.linear);
        if (key == "meshes") add_methods(node, key, request.meshes);
        if (key == "reference") request.is_double_mesh = names_double_mesh(document_.text(node, key), what);
        if (key == "norms") add_norm(document_.text(node, "a norm"), what, request.norms);
        if (key == "intervals") request.intervals.push_back(whole_number(scalar(node, key), what, most_intervals));
        if (key == "tolerances") request.tolerances.push_back(tolerance_from(scalar(node, key), what));
        if (key == "plugins") request.plugins.push_back(std::filesystem::path(folder_) / document_.text(node, key));
        if (key == "eigenvalues") request.eigenvalues = whole_number(scalar(node, key), what, 1000);
        if (key == "max_intervals") request.max_intervals = whole_number(scalar(node, key), what, most_intervals);
        if (key == "timeout") request.timeout = positive_number(scalar(node, key), what);
        if (key == "memory") request.memory = whole_number(scalar(node, key), what, 1'000'000'000);
        if (key != "require_orders") return;
        if (!node.is_boolean()) throw document_.error(node, "require_orders is true or false.");
        request.require_orders = node.as_boolean()->get();
    }

    Document document_;
    std::string origin_, folder_;
};

/// A comma starts another method unless an option follows it, as in collocation:scheme=lobatto,stages=4,fd.
std::vector<MethodChoice> methods_of(const Arguments& arguments, const std::string& flag) {
    std::vector<MethodChoice> methods;
    for (const std::string& item : arguments.list(flag)) {
        const bool is_option =
            item.find('=') != std::string::npos && item.find(':') == std::string::npos && !methods.empty();
        if (is_option) {
            methods.back().method += "," + item;
        } else {
            methods.push_back({item});
        }
    }
    return methods;
}

}  // namespace

std::vector<Assignments> combinations(const Grid& grid) {
    double size = static_cast<double>(grid.size());
    for (const auto& axis : grid) size *= static_cast<double>(axis.second.size());
    if (size > most_runs / 10.0)
        throw InputError(fmt::format("a grid has more values than the limit of {}.", most_runs / 10));
    std::vector<Assignments> all(1);
    for (const auto& [name, values] : grid) {
        std::vector<Assignments> longer;
        for (Assignments& start : all) {
            for (std::size_t i = 0; i + 1 < values.size(); ++i)
                longer.emplace_back(start).emplace_back(name, values[i]);
            longer.emplace_back(std::move(start)).emplace_back(name, values.back());
        }
        all = std::move(longer);
    }
    return all;
}

Request parse_study(std::string_view contents, const std::string& origin) {
    return StudyReader(contents, origin).read();
}

reports::Cost cost_of(const Arguments& arguments) {
    return arguments.choice("by", {"time", "evaluations"}) == "time" ? reports::Cost::time : reports::Cost::evaluations;
}

std::vector<reports::Norm> norms_of(const Arguments& arguments) {
    std::vector<reports::Norm> norms;
    for (const std::string& text : arguments.list("norms")) add_norm(text, "the values of --norms", norms);
    return norms;
}

void apply_flags(const Arguments& arguments, Request& request) {
    if (arguments.has("problems") || arguments.has("tags")) request.problems.clear();
    for (const std::string& selector : arguments.list("problems")) request.problems.push_back({selector});
    for (const std::string& tag : arguments.list("tags")) request.problems.push_back({tag, {}, {}, true});
    for (const std::string& text : arguments.all("set")) {
        const auto setting = name_and_value(text, "set");
        std::erase_if(request.parameters, [&](const auto& axis) { return axis.first == setting.first; });
        request.parameters.emplace_back(setting.first, bvplab::split_list(setting.second));
    }
    if (arguments.has("manufactured") && request.problems.empty()) throw InputError("--manufactured needs --problems.");
    for (ProblemChoice& choice : request.problems) {
        if (arguments.has("manufactured")) choice.manufactured.clear();
        for (const std::string& text : arguments.all("manufactured"))
            choice.manufactured.push_back(name_and_value(text, "manufactured"));
    }
    if (arguments.has("discretization")) request.discretizations = methods_of(arguments, "discretization");
    if (arguments.has("nonlinear")) request.nonlinear = methods_of(arguments, "nonlinear");
    if (arguments.has("linear")) request.linear = methods_of(arguments, "linear");
    if (arguments.has("mesh")) request.meshes = methods_of(arguments, "mesh");
    if (arguments.has("reference"))
        request.is_double_mesh = names_double_mesh(arguments.text("reference"), "--reference");
    if (arguments.has("norms")) request.norms = norms_of(arguments);
    if (arguments.has("intervals")) request.intervals.clear();
    for (const std::string& text : arguments.list("intervals"))
        request.intervals.push_back(whole_number(text, "--intervals", most_intervals));
    if (arguments.has("tol")) request.tolerances.clear();
    for (const std::string& text : arguments.list("tol"))
        request.tolerances.push_back(tolerance_from(text, "the values of --tol"));
    for (const std::string& folder : arguments.all("plugins")) request.plugins.push_back(folder);
    request.timeout = arguments.positive("timeout").value_or(request.timeout);
    request.memory = arguments.count("memory", 1'000'000'000).value_or(request.memory);
    request.require_orders = request.require_orders || arguments.has("require-orders");
}

}  // namespace harness
