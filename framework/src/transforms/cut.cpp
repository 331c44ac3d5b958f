#include "transforms/cut.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace bvplab {
namespace {

ProblemShape cut_shape(const Problem& problem, Ends ends) {
    ProblemShape shape = problem.shape();
    for (std::vector<double>* points : {&shape.interval, &shape.condition_points}) {
        for (double& x : *points) x = std::isinf(x) ? ends.at(x > 0 ? 1 : 0) : x;
    }
    return shape;
}

/// For each input of the conditions, the one that takes its place.
std::vector<std::size_t> exchanged_inputs(const Problem& problem) {
    std::vector<std::size_t> places(problem.condition_input_count());
    std::iota(places.begin(), places.end(), 0);
    const std::vector<double>& points = problem.shape().condition_points;
    for (std::size_t i = 0; i < points.size(); ++i) {
        if (std::isinf(points[i])) std::swap(places[2 * i], places[2 * i + 1]);
    }
    return places;
}

class ExchangedStates final : public ForwardingProblem {
public:
    explicit ExchangedStates(const Problem& problem)
        : ForwardingProblem(problem, shape_of(problem)), places_(exchanged_inputs(problem)) {}

    void conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const override {
        std::vector<double> exchanged(values.size());
        for (std::size_t i = 0; i < values.size(); ++i) exchanged[i] = values[places_[i]];
        inner().conditions(exchanged, g, jacobian);
        for (std::size_t row = 0; row < jacobian.size(); row += values.size()) {
            for (std::size_t i = 0; i < values.size(); ++i) {
                if (places_[i] > i) std::swap(jacobian[row + i], jacobian[row + places_[i]]);
            }
        }
    }

private:
    static ProblemShape shape_of(const Problem& problem) {
        ProblemShape shape = problem.shape();
        const std::vector<std::size_t> places = exchanged_inputs(problem);
        for (Condition& condition : shape.conditions) {
            for (std::size_t& input : condition.inputs) input = places[input];
        }
        return shape;
    }

    std::vector<std::size_t> places_;
};

class ShiftedConditions final : public ForwardingProblem {
public:
    ShiftedConditions(const Problem& problem, std::vector<double> shifts)
        : ForwardingProblem(problem), shifts_(std::move(shifts)) {}

    void conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const override {
        inner().conditions(values, g, jacobian);
        for (std::size_t i = 0; i < g.size(); ++i) g[i] += shifts_[i];
    }

private:
    std::vector<double> shifts_;
};

class PointsKeptInOrder final : public ForwardingProblem {
public:
    PointsKeptInOrder(const Problem& cut, const PosedProblem& posed) : ForwardingProblem(cut), posed_(&posed) {}

    void conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const override {
        inner().conditions(values, g, jacobian);
        if (!posed_->disorder(values.last(unknown_count())).empty()) std::ranges::fill(g, NAN);
    }

private:
    const PosedProblem* posed_;
};

}  // namespace

CutProblem::CutProblem(const Problem& problem, Ends ends) : ForwardingProblem(problem, cut_shape(problem, ends)) {}

CutProblem::CutProblem(std::unique_ptr<Problem> owner, Ends ends) : CutProblem(standard_form_of(*owner), ends) {
    kept_ = std::move(owner);
}

std::vector<Feature> CutProblem::features() const {
    std::vector<Feature> within = inner().features();
    std::erase_if(within, [&](const Feature& feature) { return feature.x < left() || feature.x > right(); });
    return within;
}

std::unique_ptr<Problem> CutProblem::with_rounded_jumps(const Solution& solution, double share) const {
    std::unique_ptr<Problem> rounded = inner().with_rounded_jumps(solution, share);
    return rounded ? std::make_unique<CutProblem>(std::move(rounded), Ends{left(), right()}) : nullptr;
}

std::unique_ptr<Problem> cut_with_free_ends(const Problem& problem, Ends ends) {
    return std::make_unique<CutProblem>(std::make_unique<ExchangedStates>(problem), ends);
}

std::unique_ptr<Problem> with_points_kept_in_order(const Problem& cut, const PosedProblem& posed) {
    return std::make_unique<PointsKeptInOrder>(cut, posed);
}

std::unique_ptr<Problem> with_shifted_conditions(const Problem& problem, std::vector<double> shifts) {
    return std::make_unique<ShiftedConditions>(problem, std::move(shifts));
}

}  // namespace bvplab
