#pragma once

#include <reports/chart.hpp>

#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <stdexcept>
#include <string_view>

/// Results as docs/results.md describes them. A number that a record lacks is NaN.
namespace reports {

inline constexpr int format_version = 1;

/// A line that is not in the format. what() names the cause.
class FormatError : public std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// The error below which a record without a floor of its own shows rounding.
inline constexpr double usual_error_floor = 1e-12;

enum class Norm { nodes, max, l2, h1 };
inline constexpr std::array all_norms{Norm::nodes, Norm::max, Norm::l2, Norm::h1};
/// As in a record and on the command line.
const char* name_of(Norm norm);
std::optional<Norm> norm_named(std::string_view name);

/// A parameter that a study has set.
struct Setting {
    std::string name, text;
    double value = NAN;
};

/// One line of results.jsonl.
struct Record {
    std::string problem;  ///< With its settings, as in "cash-02 (eps=0.01)".
    std::string subject;  ///< The same without the `parameters`.
    std::vector<Setting> parameters;
    /// With its mesh family and its reference, as in "fd on shishkin, double-mesh", since those change its errors.
    std::string discretization;
    std::string bare_discretization, mesh_family, description;
    bool is_double_mesh = false;
    std::string nonlinear, linear, status, message, error_source, machine, compiler, problem_hash;
    double mesh = NAN;  ///< The number of intervals that was asked for, if the run did not adapt.
    double tol = NAN;
    double intervals = NAN;
    double error = NAN, error_nodes = NAN, error_l2 = NAN, error_floor = NAN;
    double declared_order = NAN, declared_order_nodes = NAN, declared_logarithm = NAN;
    bool is_exponential = false;
    bool is_interpreted = false;  ///< One of its methods is written in Python.
    double seconds = NAN, seconds_spread = NAN, iterations = NAN, evaluations = NAN;
    double checking_seconds = NAN, linear_iterations = NAN;
    std::map<std::string, std::array<double, all_norms.size()>> absolute_errors;  ///< By function and Norm.
    std::vector<double> residuals;
    Curve curve;    ///< The first function, with the mesh as its ticks.
    Curve profile;  ///< The error along the interval, with the mesh as its ticks.

    [[nodiscard]] bool is_solved() const { return status == "solved"; }
    [[nodiscard]] bool has_failed() const { return !is_solved() && status != "not-applicable"; }
    [[nodiscard]] bool is_adaptive() const { return !std::isnan(tol); }
    /// Such as "newton + abd".
    [[nodiscard]] std::string solvers() const;
    /// Such as "fd + newton + abd".
    [[nodiscard]] std::string method() const;
    /// Such as "20 intervals" or "tol 1e-06".
    [[nodiscard]] std::string goal() const;
    /// Equal for two records of the same run.
    [[nodiscard]] std::string identity() const;
};

struct Formula {
    std::string text, mathml;
};

struct Symbol {
    std::string base, subscript;
};

/// What context.jsonl says of a problem.
struct ProblemCard {
    std::string title, source, variable, parameters, complaint;
    std::vector<Formula> formulas;
    std::vector<Curve> solution;
    std::map<std::string, Symbol> symbols{};  ///< How names are typeset.
};

/// What context.jsonl says of a shard. A study without shards is shard 1 of 1.
struct ShardNote {
    std::string plan, title;
    std::size_t index = 1, count = 1;
    bool is_finished = false;
    std::vector<Norm> norms{};
};

/// What methods are ranked by.
enum class Cost { time, evaluations };

struct Results {
    std::string title;
    std::vector<Record> records;
    std::map<std::string, ProblemCard> cards;
    std::vector<ShardNote> shards;
    std::vector<std::string> warnings;
    std::vector<Norm> norms{};  ///< Those that the tables are to have. Empty leaves it to the report.
    Cost cost = Cost::time;
};

/// Each throws FormatError.
Record parse_record(std::string_view line);
void parse_context(std::string_view line, Results& results);

/// Observed order between two fixed meshes. If e(h) = C h^p (1 + o(1)), then
///
///     p ~ log(e_coarse / e_fine) / log(h_coarse / h_fine).
///
/// The sign is kept, so a growing error gives p < 0. An error at or below its record's floor measures rounding
/// rather than the method, and yields no order. Nor does a method that converges exponentially have one.
std::optional<double> observed_order(const Record& coarse, const Record& fine, double Record::*error = &Record::error);

}  // namespace reports
