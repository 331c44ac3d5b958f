#pragma once

#include "transforms/forwarding.hpp"

namespace bvplab {

/// u^(m) = share * f. A small share has the effect of a large coefficient of the highest derivative.
class EasedProblem final : public ForwardingProblem {
public:
    using ForwardingProblem::ForwardingProblem;

    [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override;

    double share = 1;
};

}  // namespace bvplab
