#include <reports/results.hpp>

#include <fmt/format.h>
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

std::string assignments(const Json& object, const char* key) {
    std::string list;
    for (const auto& [name, value] : part(object, key, false).items()) {
        if (!value.is_number() && !value.is_string())
            throw FormatError(fmt::format("\"{}\" takes numbers and text", key));
        list += fmt::format("{}{}={}", list.empty() ? "" : ", ", name,
                            value.is_number() ? fmt::format("{}", value.get<double>()) : value.get<std::string>());
    }
    return list;
}

std::string problem_label(const Json& object) {
    std::string settings = assignments(object, "parameters");
    if (const std::string made = assignments(object, "manufactured"); !made.empty())
        settings += (settings.empty() ? "manufactured " : "; manufactured ") + made;
    return text(object, "problem") + (settings.empty() ? "" : " (" + settings + ")");
}

}  // namespace

std::string Record::solvers() const {
    const std::string first = nonlinear == "none" ? "" : nonlinear;
    return first + (first.empty() || linear.empty() ? "" : " + ") + linear;
}

std::string Record::method() const { return discretization + (solvers().empty() ? "" : " + ") + solvers(); }

std::string Record::goal() const {
    return is_adaptive()      ? fmt::format("tol {:g}", tol)
           : std::isnan(mesh) ? "its one run"
                              : fmt::format("{:.0f} intervals", mesh);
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
    record.problem = problem_label(object);
    using Text = std::pair<const char*, std::string Record::*>;
    for (const auto& [key, member] : std::to_array<Text>({{"discretization", &Record::discretization},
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
    record.profile = curve(part(object, "profile", false), "error");
    return record;
}

void parse_context(std::string_view line, Results& results) {
    const Json object = parse_object(line);
    if (object.contains("shard")) {
        const double index = number(object, "shard");
        const double count = number(object, "shards");
        if (!(index >= 1 && index <= count && count <= 1e6)) throw FormatError(R"("shard" must be from 1 to "shards")");
        const Json* finished = field(object, "finished", &Json::is_boolean, "true or false");
        results.shards.push_back({text(object, "plan"), text(object, "title"), static_cast<std::size_t>(index),
                                  static_cast<std::size_t>(count), finished != nullptr && finished->get<bool>()});
        return;
    }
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
    results.cards[problem_label(object)] = std::move(card);
}

std::optional<double> observed_order(const Record& coarse, const Record& fine, double Record::*error) {
    const auto is_usable = [&](const Record& record) {
        const double floor = std::isnan(record.error_floor) ? 1e-12 : record.error_floor;
        return record.is_solved() && !record.is_adaptive() && record.*error > floor && record.intervals > 0;
    };
    if (!is_usable(coarse) || !is_usable(fine) || !(fine.intervals > coarse.intervals)) return std::nullopt;
    return (std::log(coarse.*error) - std::log(fine.*error)) / std::log(fine.intervals / coarse.intervals);
}

}  // namespace reports
