#include <reports/results.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>

namespace reports {
namespace {

using Json = nlohmann::json;

Json parse_object(std::string_view line) {
    Json object = Json::parse(line, nullptr, false);
    if (!object.is_object()) throw FormatError("this line is not a JSON object");
    const auto format = object.find("format");
    if (format != object.end() && (!format->is_number() || *format != format_version)) {
        throw FormatError(
            fmt::format("this line is not in format version {}; a later bvplab may read it", format_version));
    }
    return object;
}

/// nullptr if the key is missing or null.
const Json* field(const Json& object, const char* key, bool (Json::*has_type)() const noexcept, const char* type) {
    const auto found = object.find(key);
    if (found == object.end() || found->is_null()) return nullptr;
    if (!((*found).*has_type)()) throw FormatError(fmt::format("\"{}\" must be {}", key, type));
    return &*found;
}

std::string text(const Json& object, const char* key) {
    const Json* found = field(object, key, &Json::is_string, "text");
    return found != nullptr ? found->get<std::string>() : "";
}

double number(const Json& object, const char* key) {
    const Json* found = field(object, key, &Json::is_number, "a number");
    if (found != nullptr && found->get<double>() < 0)
        throw FormatError(fmt::format("\"{}\" must not be negative", key));
    return found != nullptr ? found->get<double>() : NAN;
}

const Json& part(const Json& object, const char* key, bool is_list) {
    static const Json nothing;
    const Json* found =
        is_list ? field(object, key, &Json::is_array, "a list") : field(object, key, &Json::is_object, "an object");
    return found != nullptr ? *found : nothing;
}

std::vector<double> numbers(const Json& object, const char* key) {
    std::vector<double> values;
    for (const Json& value : part(object, key, true)) values.push_back(value.is_number() ? value.get<double>() : NAN);
    return values;
}

Curve curve(const Json& object, const char* values_key) {
    const std::vector<double> x = numbers(object, "x");
    const std::vector<double> y = numbers(object, values_key);
    Curve result{text(object, "name")};
    for (std::size_t i = 0; i < std::min(x.size(), y.size()); ++i) result.points.push_back({x[i], y[i]});
    result.ticks = numbers(object, "mesh");
    return result;
}

std::vector<Setting> settings(const Json& object, const char* key) {
    std::vector<Setting> list;
    const Json& values = part(object, "parameter_values", false);
    for (const auto& item : part(object, key, false).items()) {
        const Json& given = item.value();
        if (!given.is_number() && !given.is_string())
            throw FormatError(fmt::format("\"{}\" takes numbers and text", key));
        const Json& value = values.contains(item.key()) ? values[item.key()] : given;
        list.push_back({item.key(),
                        given.is_number() ? fmt::format("{}", given.get<double>()) : given.get<std::string>(),
                        value.is_number() ? value.get<double>() : NAN});
    }
    return list;
}

std::string assignments(const std::vector<Setting>& list) {
    std::string text;
    for (const Setting& setting : list)
        text += fmt::format("{}{}={}", text.empty() ? "" : ", ", setting.name, setting.text);
    return text;
}

std::string problem_label(const Json& object, const std::vector<Setting>& parameters) {
    std::string said = assignments(parameters);
    if (const std::string made = assignments(settings(object, "manufactured")); !made.empty())
        said += (said.empty() ? "manufactured " : "; manufactured ") + made;
    return text(object, "problem") + (said.empty() ? "" : " (" + said + ")");
}

bool flag(const Json& object, const char* key) {
    const Json* found = field(object, key, &Json::is_boolean, "true or false");
    return found != nullptr && found->get<bool>();
}

void read_names(const Json& object, Record& record) {
    record.parameters = settings(object, "parameters");
    record.problem = problem_label(object, record.parameters);
    record.subject = problem_label(object, {});
    record.is_double_mesh = text(object, "reference") == "double-mesh";
    record.discretization = record.bare_discretization +
                            (record.mesh_family.empty() ? "" : " on " + record.mesh_family) +
                            (record.is_double_mesh ? ", double-mesh" : "");
}

void read_absolute_errors(const Json& object, Record& record) {
    for (const auto& function : part(object, "absolute_errors", false).items()) {
        if (!function.value().is_object())
            throw FormatError(R"("absolute_errors" must hold an object for each function)");
        for (const Norm norm : all_norms)
            record.absolute_errors[function.key()].at(static_cast<std::size_t>(norm)) =
                number(function.value(), name_of(norm));
    }
}

ShardNote shard_note(const Json& object) {
    const double index = number(object, "shard");
    const double count = number(object, "shards");
    if (!(index >= 1 && index <= count && count <= 1e6)) throw FormatError(R"("shard" must be from 1 to "shards")");
    ShardNote note{text(object, "plan"), text(object, "title"), static_cast<std::size_t>(index),
                   static_cast<std::size_t>(count), flag(object, "finished")};
    for (const Json& name : part(object, "norms", true)) {
        if (const auto norm = norm_named(name.is_string() ? name.get<std::string>() : "")) note.norms.push_back(*norm);
    }
    return note;
}

}  // namespace

const char* name_of(Norm norm) { return std::array{"nodes", "max", "l2", "h1"}.at(static_cast<std::size_t>(norm)); }

std::optional<Norm> norm_named(std::string_view name) {
    const auto* found = std::ranges::find_if(all_norms, [&](Norm norm) { return name == name_of(norm); });
    return found == all_norms.end() ? std::nullopt : std::optional(*found);
}

std::string Record::solvers() const {
    const std::string first = nonlinear == "none" ? "" : nonlinear;
    return first + (first.empty() || linear.empty() ? "" : " + ") + linear;
}

std::string Record::method() const { return discretization + (solvers().empty() ? "" : " + ") + solvers(); }

std::string Record::goal() const {
    return is_adaptive()      ? fmt::format("tol {:g}", tol)
           : std::isnan(mesh) ? "its one run"
                              : fmt::format(fmt::runtime(is_exponential ? "degree {:.0f}" : "{:.0f} intervals"), mesh);
}

std::string Record::identity() const {
    return fmt::format("{}\n{}\n{}\n{}\n{}\n{}", problem, discretization, nonlinear, linear, tol, mesh);
}

Record parse_record(std::string_view line) {
    const Json object = parse_object(line);
    for (const char* key : {"problem", "discretization", "status"}) {
        if (text(object, key).empty()) throw FormatError(fmt::format("this record lacks \"{}\"", key));
    }
    Record record;
    using Text = std::pair<const char*, std::string Record::*>;
    for (const auto& [key, member] : std::to_array<Text>({{"discretization", &Record::bare_discretization},
                                                          {"mesh_family", &Record::mesh_family},
                                                          {"description", &Record::description},
                                                          {"nonlinear", &Record::nonlinear},
                                                          {"linear", &Record::linear},
                                                          {"status", &Record::status},
                                                          {"message", &Record::message},
                                                          {"error_source", &Record::error_source},
                                                          {"problem_hash", &Record::problem_hash},
                                                          {"machine", &Record::machine},
                                                          {"compiler", &Record::compiler}})) {
        record.*member = text(object, key);
    }
    using Number = std::pair<const char*, double Record::*>;
    for (const auto& [key, member] : std::to_array<Number>({{"mesh", &Record::mesh},
                                                            {"tol", &Record::tol},
                                                            {"intervals", &Record::intervals},
                                                            {"error", &Record::error},
                                                            {"error_nodes", &Record::error_nodes},
                                                            {"error_l2", &Record::error_l2},
                                                            {"error_floor", &Record::error_floor},
                                                            {"declared_order", &Record::declared_order},
                                                            {"declared_order_nodes", &Record::declared_order_nodes},
                                                            {"declared_logarithm", &Record::declared_logarithm},
                                                            {"checking_seconds", &Record::checking_seconds},
                                                            {"linear_iterations", &Record::linear_iterations},
                                                            {"seconds", &Record::seconds},
                                                            {"seconds_spread", &Record::seconds_spread},
                                                            {"iterations", &Record::iterations},
                                                            {"evaluations", &Record::evaluations}})) {
        record.*member = number(object, key);
    }
    constexpr std::array<std::string_view, 5> statuses{"solved", "not-applicable", "failed", "timed-out", "crashed"};
    if (std::ranges::count(statuses, record.status) == 0)
        throw FormatError(fmt::format("\"status\" must be one of {}", fmt::join(statuses, ", ")));
    if (!record.is_adaptive() && std::isnan(record.mesh)) record.mesh = record.intervals;
    read_names(object, record);
    read_absolute_errors(object, record);
    record.is_exponential = flag(object, "declared_exponential");
    record.is_interpreted = flag(object, "interpreted");
    record.residuals = numbers(object, "residuals");
    record.curve = curve(part(object, "curve", false), "y");
    record.profile = curve(part(object, "profile", false), "error");
    return record;
}

void parse_context(std::string_view line, Results& results) {
    const Json object = parse_object(line);
    if (object.contains("shard")) return results.shards.push_back(shard_note(object));
    ProblemCard card{text(object, "title"),
                     text(object, "source"),
                     text(object, "variable"),
                     text(object, "values"),
                     text(object, "complaint"),
                     {},
                     {}};
    for (const Json& formula : part(object, "formulas", true))
        card.formulas.push_back({text(formula, "text"), text(formula, "mathml")});
    for (const Json& function : part(object, "solution", true)) card.solution.push_back(curve(function, "y"));
    for (const auto& symbol : part(object, "symbols", false).items())
        card.symbols[symbol.key()] = {text(symbol.value(), "base"), text(symbol.value(), "subscript")};
    results.cards[problem_label(object, settings(object, "parameters"))] = std::move(card);
}

std::optional<double> observed_order(const Record& coarse, const Record& fine, double Record::*error) {
    const auto is_usable = [&](const Record& record) {
        const double floor = std::isnan(record.error_floor) ? usual_error_floor : record.error_floor;
        return record.is_solved() && !record.is_adaptive() && !record.is_exponential && record.*error > floor &&
               record.intervals > 0;
    };
    if (!is_usable(coarse) || !is_usable(fine) || !(fine.intervals > coarse.intervals)) return std::nullopt;
    return (std::log(coarse.*error) - std::log(fine.*error)) / std::log(fine.intervals / coarse.intervals);
}

}  // namespace reports
