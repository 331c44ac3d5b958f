#include "transforms/fixed_eigenvalue.hpp"

#include "transforms/fixed_unknown.hpp"

namespace bvplab {
namespace {

ProblemShape shape_without_eigenvalue(const Problem& problem) {
    ProblemShape shape = without_last_unknown(problem);
    shape.eigenvalue_power = 0;
    shape.linear = true;
    shape.denominators = 0;
    for (std::size_t i = 0; i < shape.conditions.size(); ++i)
        shape.conditions[i].linear = shape.conditions[i].inputs.size() == problem.shape().conditions[i].inputs.size();
    return shape;
}

class FixedEigenvalue final : public FixedUnknown {
public:
    FixedEigenvalue(const Problem& problem, double mu) : FixedUnknown(problem, shape_without_eigenvalue(problem), mu) {}

    [[nodiscard]] std::vector<Feature> features_along(const Solution& /*solution*/) const override { return {}; }
};

}  // namespace

std::unique_ptr<Problem> with_fixed_eigenvalue(const Problem& problem, double mu) {
    return std::make_unique<FixedEigenvalue>(problem, mu);
}

}  // namespace bvplab
