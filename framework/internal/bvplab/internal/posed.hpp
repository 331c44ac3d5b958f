#pragma once

#include <bvplab/solve.hpp>

#include <functional>
#include <optional>

/// Problems as people pose them. Each has a standard form, which is what gets solved, and a map back.
namespace bvplab {

/// The names and orders of a problem without its equations, which is all that a Solution needs.
class BVPLAB_API Outline : public Problem {
public:
    /// The shape's conditions and Jacobian are dropped.
    explicit Outline(ProblemShape shape);

    /// Both throw std::logic_error.
    [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const final;
    void conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const final;
};

/// The outline of an Output's curve.
BVPLAB_API const Problem& curve_outline();

/// A solution in the user's variable and names.
struct PosedAnswer {
    Solution solution{};
    std::vector<Output> outputs{};
};

/// Its own shape is the user's. An unknown point of its interval stands at its starting value.
class BVPLAB_API PosedProblem : public Outline {
public:
    PosedProblem(ProblemShape shape, std::unique_ptr<Problem> standard);

    /// It may still have infinite ends.
    [[nodiscard]] const Problem& standard() const { return *standard_; }
    [[nodiscard]] virtual bool has_unknown_points() const = 0;

    /// Why the points of the interval are out of order at these unknowns of the standard form. Else empty.
    [[nodiscard]] virtual std::string disorder(std::span<const double> unknowns) const = 0;
    /// A failure if a solution of the standard form, with its points in order, is none of this problem.
    [[nodiscard]] virtual Outcome judge(const Solution& /*standard*/) const { return Outcome::success(); }
    /// Why the standard form may have had no solution, if this problem knows a likely cause. Else empty.
    [[nodiscard]] virtual std::string suspicion() const { return {}; }
    /// For a solution that judge() has passed. The map itself adds far less than `tolerance` to the errors.
    [[nodiscard]] virtual PosedAnswer map_back(const Solution& standard, double tolerance) const = 0;
    /// A start for `cut`, which is the standard form with finite ends, from a solution of a problem like this one.
    [[nodiscard]] virtual Solution map_forward(const Solution& earlier, const Problem& cut) const = 0;

private:
    std::unique_ptr<Problem> standard_;
};

/// The problem itself, unless it is a PosedProblem.
BVPLAB_API const Problem& standard_form_of(const Problem& problem);

BVPLAB_API bool has_unknown_points(const Problem& problem);
BVPLAB_API bool has_infinite_end(const Problem& problem);
/// The outermost finite points of an interval, or 0 for both if it has none.
BVPLAB_API std::array<double, 2> finite_part(std::span<const double> interval);
/// The interval with each infinite end put at that distance from its finite part.
BVPLAB_API std::array<double, 2> window_of(std::span<const double> interval, double distance);

/// The features of an infinite interval, from windows that reach further and further beyond its finite part. Each adds
/// those outside the window before. `search` gives nothing to end the search.
BVPLAB_API std::vector<Feature> features_in_windows(
    std::span<const double> interval, std::span<const double> reaches,
    const std::function<std::optional<std::vector<Feature>>(double from, double to)>& search);

}  // namespace bvplab
