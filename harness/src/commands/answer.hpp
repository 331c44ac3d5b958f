#pragma once

#include "cli/output.hpp"
#include "cli/problem_source.hpp"
#include "measure/truth.hpp"

#include <reports/chart.hpp>

namespace harness {

/// One solve, as it is printed.
class Answer {
public:
    /// What has a value at each point, or one for all of them.
    struct Column {
        std::string name;
        std::vector<double> values;
    };

    Answer(const bvplab::Problem& problem, bvplab::Result result, double seconds, std::string mesh_family);

    [[nodiscard]] const bvplab::Result& result() const { return result_; }
    /// For a solved result. A point beyond an end gets the values at that.
    void evaluate_at(std::vector<double> x);
    void measure_against(const Truth& truth);
    [[nodiscard]] const std::optional<TrueError>& error() const { return error_; }
    [[nodiscard]] const std::string& error_source() const { return error_source_; }

    /// One object, which starts with the fields of `head`.
    [[nodiscard]] std::string json(Json head = Json::object()) const;
    /// With a heading. Each row repeats the numbers, and all digits are kept.
    [[nodiscard]] std::vector<Words> csv_rows() const;
    void print_summary(const ProblemSource& source, bool has_chosen_points) const;
    /// Of the functions, and of the outputs that are functions.
    [[nodiscard]] std::vector<reports::Chart> charts(const std::string& title) const;

private:
    [[nodiscard]] std::vector<Words> table_rows() const;

    const bvplab::Problem* problem_;
    bvplab::Result result_;
    double seconds_;
    std::string mesh_family_;
    std::vector<double> x_;
    std::vector<Column> values_, unknowns_, outputs_;
    std::optional<TrueError> error_;
    std::string error_source_;
};

}  // namespace harness
