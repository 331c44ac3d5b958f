#pragma once

#include "transforms/forwarding.hpp"

namespace bvplab {

/// u^(m) = share * f. A small share has the effect of a large coefficient of the highest derivative.
/// The `kept` equations stay as they are.
class EasedProblem final : public ForwardingProblem {
public:
    using ForwardingProblem::ForwardingProblem;

    [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override;

    double share = 1;
    std::vector<bool> kept = std::vector<bool>(function_count());
};

}  // namespace bvplab
