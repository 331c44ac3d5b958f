#pragma once

#include <bvplab/problem_file.hpp>

#include <functional>
#include <map>
#include <optional>
#include <utility>

namespace bvplab {

struct Formula {
    std::string text;
    std::string mathml;
};

struct ReferenceValue {
    std::size_t function = 0;
    std::size_t derivative = 0;
    double x = 0;
    double value = 0;
};

/// Of an output or an algebraic function.
struct ReferenceOutput {
    std::string name;
    double x = 0;
    double value = 0;
};

struct ProblemHeading {
    std::string title{};
    std::string source{};
    std::string notes{};
    std::vector<std::string> tags{};
};

/// What a problem file says that no solver reads. Reference values are left out once a setting changes a parameter.
struct ProblemNotes {
    ProblemHeading heading{};
    std::array<std::string, 2> ends{};  ///< Of the interval: numbers, or what stands for an unknown end.
    std::vector<Formula> parameters{};
    std::vector<Formula> equations{};
    std::vector<Formula> definitions{};
    std::vector<Formula> conditions{};
    std::map<std::size_t, double> exact_unknowns{};
    std::vector<ReferenceValue> reference_values{};
    std::vector<ReferenceOutput> reference_outputs{};
    std::vector<std::string> data_files{};  ///< Those of its tables.
    /// By the index of the unknown, or in an eigenproblem by the number of the eigenvalue.
    std::map<std::size_t, double> reference_constants{};
    std::function<double(std::size_t number)> exact_eigenvalue{};
    /// Substitutes [exact] into the equations and conditions, and says which it fails. Empty unless it is complete.
    std::function<std::optional<std::string>()> check_exact{};
};

/// nullptr unless the problem came from a file.
BVPLAB_API const ProblemNotes* notes_of(const Problem& problem);

struct ReadOptions {
    std::vector<Setting> settings{};
    /// An expression for each function. Equations and conditions gain the source terms that make it the solution.
    std::vector<std::pair<std::string, std::string>> manufactured{};
};

/// `origin` names the file in messages.
BVPLAB_API std::unique_ptr<Problem> read_problem(std::string_view contents, const std::string& origin,
                                                 const ReadOptions& options);
BVPLAB_API Family read_family(std::string_view contents, const std::string& origin, ReadOptions options,
                              const std::string& parameter);
BVPLAB_API ProblemHeading read_heading(const std::string& file);

/// The value of an expression in some parameters, such as "pi/2". Throws InputError.
BVPLAB_API double constant_value(const std::string& expression, std::span<const Parameter> parameters = {});

/// The same, but it may be "inf" or "-inf".
BVPLAB_API double point_value(const std::string& expression);

/// A name as a reader expects it: "eps1" is an epsilon with the subscript 1, and "Tinf" is T at infinity.
struct Symbol {
    std::string base, subscript;
};
BVPLAB_API Symbol symbol_of(const std::string& name);

/// The files of the catalogue, in order of their names.
BVPLAB_API std::vector<std::string> catalogue_files();
/// A path as it is, or the file of a catalogue problem. Throws InputError if there is neither.
BVPLAB_API std::string find_problem_file(const std::string& file_or_name);
/// Where the catalogue and the plugin templates are.
BVPLAB_API std::string data_folder();

}  // namespace bvplab
