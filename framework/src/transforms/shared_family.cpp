#include "core/solution_algebra.hpp"
#include "transforms/fixed_unknown.hpp"

#include <bvplab/internal/family.hpp>

#include <mutex>

namespace bvplab {
namespace {

struct Shared : SharedEquations {
    ProblemShape shape;
};

class Member final : public FixedUnknown {
public:
    Member(std::shared_ptr<const Shared> shared, double value)
        : FixedUnknown(*shared->freed, shape_at(*shared, value), value), shared_(std::move(shared)) {}

    [[nodiscard]] std::vector<Feature> features() const override { return shared_->typical->features(); }
    [[nodiscard]] std::vector<Feature> features_along(const Solution& solution) const override {
        std::vector<double> unknowns(solution.unknowns().begin(), solution.unknowns().end());
        unknowns.push_back(value());
        const std::span<const double> coefficients = coefficients_of(solution);
        return inner().features_along({inner(), solution.mesh(), {coefficients.begin(), coefficients.end()}, unknowns});
    }

    bool guess(std::size_t function, std::span<const double> x, std::span<double> values) const override {
        return x.empty() ? shared_->typical->guess(function, x, values) : in_full().guess(function, x, values);
    }
    bool exact(std::size_t function, std::span<const double> x, std::span<double> values) const override {
        return in_full().exact(function, x, values);
    }
    [[nodiscard]] std::unique_ptr<Problem> with_rounded_jumps(const Solution& solution, double share) const override {
        return in_full().with_rounded_jumps(solution, share);
    }
    void diffusion(std::span<const double> x, std::span<const double> z, std::span<double> k,
                   std::span<double> slope) const override {
        in_full().diffusion(x, z, k, slope);
    }
    [[nodiscard]] double evaluate_constant(const std::string& expression) const override {
        return in_full().evaluate_constant(expression);
    }

private:
    static ProblemShape shape_at(const Shared& shared, double value) {
        ProblemShape shape = shared.shape;
        std::ranges::find(shape.parameters, shared.parameter, &Parameter::name)->value = value;
        return shape;
    }

    [[nodiscard]] const Problem& in_full() const {
        std::call_once(is_made_, [&] { full_ = shared_->make(value()); });
        return *full_;
    }

    std::shared_ptr<const Shared> shared_;
    mutable std::once_flag is_made_;
    mutable std::unique_ptr<Problem> full_;
};

}  // namespace

std::function<std::unique_ptr<Problem>(double)> family_of(SharedEquations shared) {
    ProblemShape shape = without_last_unknown(*shared.freed);
    const ProblemShape& typical = shared.typical->shape();
    shape.conditions.pop_back();
    for (std::size_t i = 0; i < shape.conditions.size(); ++i) shape.conditions[i].linear = typical.conditions[i].linear;
    shape.linear = typical.linear;
    shape.switches = typical.switches;
    shape.parameters = typical.parameters;
    return [kept = std::make_shared<const Shared>(Shared{std::move(shared), std::move(shape)})](double value) {
        return std::make_unique<Member>(kept, value);
    };
}

}  // namespace bvplab
