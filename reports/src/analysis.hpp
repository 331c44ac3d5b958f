#pragma once

#include "cost.hpp"

namespace reports {

using Runs = std::vector<const Record*>;

/// The runs of one combination of methods on one problem.
struct Series {
    const Record* first = nullptr;
    Runs fixed;     ///< From the coarsest mesh to the finest.
    Runs adaptive;  ///< From the loosest tolerance to the tightest.

    [[nodiscard]] Runs all() const;
    /// On the finest pair of meshes that is above the rounding plateau.
    [[nodiscard]] std::optional<double> order(double Record::*error = &Record::error) const;
    /// The finest fixed mesh that was solved, or nullptr.
    [[nodiscard]] const Record* finest() const;
};

enum class Verdict { unknown, as_declared, lower, higher };
/// `finest` is the last run of the order observed. Its logarithm, if it declares one, lowers what is expected.
Verdict judge_order(std::optional<double> observed, double declared, const Record& finest);

/// The series of one discretization on one problem.
struct Group {
    std::string discretization;
    std::vector<Series> series;

    [[nodiscard]] Runs all() const;
    /// The series that solved the most fixed meshes, and of those the fastest. nullptr if none solved any.
    [[nodiscard]] const Series* representative() const;
    /// The same among the runs that adapt, or if none does, the representative's fixed meshes.
    [[nodiscard]] Runs work_precision() const;
    /// The cheapest run with at most this error, among the adaptive ones if there are any. nullptr if none.
    [[nodiscard]] const Record* cheapest(double error, const CostMeasure& cost) const;
    [[nodiscard]] Verdict verdict() const;
};

struct ProblemResults {
    std::string name;
    std::vector<Group> groups;

    [[nodiscard]] const Record& first() const { return *groups[0].series[0].first; }
};

/// Records sorted into problems, groups and series. It refers to them. The settings of one problem are in the order
/// of a paper: a parameter that is never above 1 falls, and any other rises.
struct Analysis {
    explicit Analysis(const Results& all);

    /// The place of a discretization in `discretizations`, which fixes its colour.
    [[nodiscard]] std::size_t style_of(const std::string& discretization) const;
    /// An empty one if there is none.
    [[nodiscard]] const ProblemCard& card_of(const ProblemResults& problem) const;

    const Results* results;
    CostMeasure cost;
    std::vector<ProblemResults> problems;
    std::vector<std::string> discretizations;
};

/// The discretization of some runs, with what it chose for them if its name does not say: "collocation (3 Gauss
/// points)".
std::string label_of(const Runs& runs);
/// Whether the run's description says what its name leaves open, as the number of stages.
bool describes_a_choice(const Record& run);
/// Their descriptions as one, such as "6 to 9 Gauss points". Empty if they differ in more than a number.
std::string merged_descriptions(const Runs& runs);

/// NaN for no values.
double median(std::vector<double> values);

}  // namespace reports
