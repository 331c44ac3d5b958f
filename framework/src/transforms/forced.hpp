#pragma once

#include "core/per_quantity.hpp"
#include "transforms/forwarding.hpp"

namespace bvplab {

/// u^(m) = f + a smooth source of no particular form or symmetry. It would by itself change each function by about
/// its entry in `sizes`.
class ForcedProblem final : public ForwardingProblem {
public:
    ForcedProblem(const Problem& problem, PerQuantity sizes) : ForwardingProblem(problem), sizes_(std::move(sizes)) {}

    [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override;

private:
    PerQuantity sizes_;
};

}  // namespace bvplab
